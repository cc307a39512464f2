"""What the searches of Phase II have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from mcpen.solver.archive import Archive, goal_column
from mcpen.solver.kernels import layout
from mcpen.solver.kernels.layout import Labels, Problem
from mcpen.solver.tasks import Harvest, Task, offered


class Search(ABC):
    """Fills one archive, in rounds: it hands out tasks, then takes in what they found."""

    def __init__(self, problem: Problem, limit: int) -> None:
        self.problem = problem
        self.limit = limit
        self.evaluations = 0
        self.finished = False
        self.exhaustive = False
        """Whether every partition has been seen."""
        self.shortfall = math.inf
        self.miss: Labels | None = None
        """While no plan meets the bounds, the one that comes nearest."""

    @property
    def appetite(self) -> float:
        """Its claim on the next round's tasks, relative to the others'. 0 asks for one task."""
        return 0

    @property
    def owed(self) -> bool:
        """Whether it goes on for now, even though the effort is spent."""
        return False

    @property
    @abstractmethod
    def archive(self) -> Archive:
        """All that it has found. This may be over the limit."""

    @property
    def parts(self) -> list[Archive]:
        """The archive, as it is held between rounds."""
        return [self.archive]

    @property
    def size(self) -> int:
        """About how many plans it would store now."""
        largest = max(self.parts, key=len)
        return min(len(largest), max(self.limit, int(largest.on_pair_front.sum())))

    @property
    def lowest_mal(self) -> float | None:
        """In ticks, if MAL is a criterion and there is a plan."""
        columns = (goal_column(self.problem, part.vectors, layout.MAL) for part in self.parts)
        return min(
            (float(mal.min()) for mal in columns if mal is not None and len(mal)), default=None
        )

    @abstractmethod
    def tasks(self, count: int) -> Sequence[Task]:
        """At least one task; about `count`, if there is use for them."""

    @abstractmethod
    def _absorb(self, harvests: Sequence[Harvest]) -> None: ...

    def absorb(self, harvests: Sequence[Harvest]) -> None:
        """Take in the results of the last tasks, in their order. Time may cut them short."""
        for harvest in harvests:
            self._count(harvest)
        self._absorb(harvests)

    def _count(self, harvest: Harvest) -> None:
        self.evaluations += harvest.evaluations
        if harvest.shortfall < self.shortfall:
            self.shortfall, self.miss = harvest.shortfall, harvest.miss

    def _archive_of(self, start: Labels) -> Archive:
        """So that there is a plan, or a miss, however soon the search is stopped."""
        harvest = offered(self.problem, start)
        self._count(harvest)
        return harvest.plans
