"""What a search is asked for, and what it hands over to be stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mcpen.model.bounds import Bound
from mcpen.model.instance import Instance
from mcpen.model.packing import PackedPlan
from mcpen.model.plan import Proposal
from mcpen.model.rules import Allocation, RegionQuota
from mcpen.model.scoring import Scores


@dataclass(frozen=True)
class SolveInput:
    instance: Instance
    anchor: Allocation | None
    """Of allocations that tie, those nearest to this one are explored."""
    fixed: Allocation | None
    bounds: Mapping[str, Sequence[Bound]]
    """What each region's plans must meet."""
    proposals: Mapping[str, Proposal]
    """The reference plans, to be stored beside the archives."""


@dataclass(frozen=True)
class FoundArchive:
    region: str
    share: RegionQuota
    exact: bool
    """Whether it is proven to be the whole front."""
    thinned: bool
    plans: Sequence[PackedPlan]
    """Lowest MAL first."""
    miss: Scores | None = None
    """If no plan meets the bounds and pairs, the values of the one that came nearest."""


@dataclass(frozen=True)
class Outcome:
    mal_bound: float
    allocations: Sequence[Allocation]
    leading: Allocation
    phase1: Proposal
    """Phase I's solution for the leading allocation, connected or not."""
    archives: Sequence[FoundArchive]
    evaluations: int
