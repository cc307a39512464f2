"""What a search hands over to be stored."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from mcpen.model.plan import Proposal
from mcpen.model.rules import Allocation, Share
from mcpen.model.scoring import ScoredPlan


@dataclass(frozen=True)
class FoundArchive:
    region: str
    share: Share
    exact: bool
    """Whether it is proven to be the whole front."""
    thinned: bool
    batches: Callable[[], Iterator[Sequence[ScoredPlan]]]
    """Its plans, lowest MAL first, in batches small enough to hold in memory."""


@dataclass(frozen=True)
class Outcome:
    mal_bound: float
    allocations: Sequence[Allocation]
    leading: Allocation
    phase1: Proposal
    """Phase I's solution for the leading allocation, connected or not."""
    archives: Sequence[FoundArchive]
    evaluations: int
    interrupted: bool
