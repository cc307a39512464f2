"""The districts and seats that a group of subdivisions can hold, by its people."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcpen.solver.exact.relaxations.clusters.subdivisions import ConnectedGroup
from mcpen.solver.exact.relaxations.windows import Windows


class Capacity(NamedTuple):
    """So many seats, in any of a range of numbers of districts."""

    seats: int
    districts: range


class Capacities:
    """What groups can hold, from each capacity's fewest and most people, in order of seats."""

    def __init__(self, windows: Sequence[tuple[Capacity, int, int]]) -> None:
        self._windows = windows
        self._steps = sorted({step for _, low, high in self._windows for step in (low, high + 1)})
        """The numbers of people at which the answer changes."""
        self._between_steps: dict[int, list[Capacity]] = {}

    @classmethod
    def within(cls, windows: Windows) -> "Capacities":
        """Allow what keeps within the windows, if the rest of the region is to hold the rest."""
        return cls([(c, *windows.people(c.districts[0], c.seats)) for c in _capacities(windows)])

    def __len__(self) -> int:
        return len(self._windows)

    def of(self, group: ConnectedGroup) -> list[Capacity]:
        """List what the group can hold. Each district needs a unit."""
        fitting = self.of_people(group.people)
        if not fitting or fitting[-1].seats <= group.units:
            return fitting
        return [
            Capacity(seats, range(districts.start, min(districts.stop, group.units + 1)))
            for seats, districts in fitting
            if districts.start <= group.units
        ]

    def of_people(self, people: int) -> list[Capacity]:
        """List what so many people can hold, fewest seats first."""
        if (step := bisect_right(self._steps, people)) not in self._between_steps:
            fitting = [capacity for capacity, low, high in self._windows if low <= people <= high]
            self._between_steps[step] = fitting
        return self._between_steps[step]


def _capacities(windows: Windows) -> Iterator[Capacity]:
    """Yield each share of the quota that the rules allow, joining those that have one window."""
    rules, (all_districts, all_seats) = windows.region.rules, windows.quota
    for seats in range(1, all_seats + 1):
        rest = all_seats - seats
        fewest = max(-(-seats // rules.max_seats), all_districts - rest // rules.min_seats)
        most = min(seats // rules.min_seats, all_districts + -rest // rules.max_seats)
        if windows.widest < windows.highest_mal:  # Only this limit turns on the districts.
            yield from (Capacity(seats, range(n, n + 1)) for n in range(fewest, most + 1))
        elif fewest <= most:
            yield Capacity(seats, range(fewest, most + 1))
