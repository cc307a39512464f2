"""The solver's input, and the results that it hands over to be stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mcpen.model.bounds import Bound
from mcpen.model.instance import Instance
from mcpen.model.packing import PackedPlan
from mcpen.model.plan import Proposal
from mcpen.model.proofs import Proof
from mcpen.model.rules import Allocation, RegionQuota
from mcpen.model.scoring import Scores


@dataclass(frozen=True)
class SolveInput:
    """The data that a run works on, apart from its settings."""

    instance: Instance
    anchor: Allocation | None
    """Of allocations that tie, those nearest to this one are explored."""
    fixed: Allocation | None
    """The allocation to use, if the user gave one."""
    bounds: Mapping[str, Sequence[Bound]]
    """What each region's plans must meet."""
    proposals: Mapping[str, Proposal]
    """The reference plans, to be stored beside the archives."""

    @property
    def has_choice_of_allocation(self) -> bool:
        return len(self.instance.regions) > 1 and not self.fixed


@dataclass(frozen=True)
class FoundArchive:
    """The non-dominated plans found for one region with one quota."""

    region: str
    quota: RegionQuota
    exact: bool
    """Whether it is proven to be the whole front."""
    thinned: bool
    plans: Sequence[PackedPlan]
    """Lowest MAL first."""
    miss: Scores | None = None
    """If no plan meets the bounds and pairs, the values of the one that came nearest."""
    found: Sequence[PackedPlan] = ()
    """Plans beside the archive, on the front of MAL and a criterion that is not the run's."""


@dataclass(frozen=True)
class Outcome:
    """All that a run has found so far."""

    mal_bound: float
    """No plan has a lower MAL, connected or not."""
    allocations: Sequence[Allocation]
    leading: Allocation
    """The first allocation with the lowest MAL found."""
    phase1: Proposal
    """Phase I's solution for the leading allocation, connected or not."""
    archives: Sequence[FoundArchive]
    evaluations: int
    proofs: Sequence[Proof] = ()
    """Only of a finished run, as its plans are stored for good."""
