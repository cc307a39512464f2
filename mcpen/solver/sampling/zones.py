"""Watching whether chains trade districts among the zones that kept districts leave of a region.

Only a merger of several districts across a bridge does that, which is rare among many units.
Chains that never trade could agree with each other, and yet miss much of the ensemble.
"""

from collections import Counter

import numpy as np

from mcpen.model.ensemble import StateSpace
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.sampling.compiled_space import CompiledSpace


class ZoneWatch:
    """The numbers of districts and seats that each chain has given the zones."""

    def __init__(self, states: StateSpace, compiled: CompiledSpace, chains: int) -> None:
        problem, space = states.problem, compiled.space
        number = {unit.id: at for at, unit in enumerate(problem.units)}
        zones = [[number[unit] for unit in zone] for zone in problem.instance.zones[problem.region]]
        is_large = len(compiled.free_units) > space.max_units
        self._zones = zones if is_large and _count_shares(compiled, zones) > 1 else []
        self._seen: list[set[object]] = [set() for _ in range(chains)]

    @property
    def is_frozen(self) -> bool:
        """Whether the zones could be shared out in several ways, and some chain has tried one."""
        return bool(self._zones) and any(len(shares) < 2 for shares in self._seen)

    def note(self, chain: int, labels: Labels, seats: Labels) -> None:
        """Take in some draws of one chain."""
        for assignment, given in zip(labels, seats, strict=True) if self._zones else ():
            districts = (np.unique(assignment[zone]) for zone in self._zones)
            self._seen[chain].add(tuple((len(each), given[each].sum()) for each in districts))


def _count_shares(compiled: CompiledSpace, zones: list[list[int]]) -> int:
    """Count the ways to share districts and seats among the zones that their people allow."""
    space, ways = compiled.space, Counter({(0, 0): 1})
    for zone in zones if len(zones) > 1 else ():
        people = space.people[zone].sum()
        options = [
            (districts, seats)
            for seats in np.flatnonzero((space.fewest <= people) & (people <= space.most)).tolist()
            for districts in range(1, min(len(zone), space.districts) + 1)
            if districts * space.min_seats <= seats <= districts * space.max_seats
        ]
        before, ways = ways, Counter()
        for (districts, seats), count in before.items():
            ways.update({(districts + d, seats + s): count for d, s in options})
    return ways[space.districts, int(compiled.seats[: space.districts].sum())]
