"""Bounds on `moved` and `closest`, from what must leave or join the baseline's districts."""

from bisect import bisect_left
from functools import cached_property
from itertools import accumulate

import numpy as np

from mcpen.model.subproblem import Objective
from mcpen.solver.exact.relaxations.patterns import Patterns, fraction_bits, pattern_table
from mcpen.solver.exact.relaxations.priced import PricedBounds
from mcpen.solver.exact.relaxations.region_map import Ints, RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance


class MovementBounds(PricedBounds):
    """Bounds on the weight that moves. At best the largest districts of the baseline live on."""

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        super().__init__(region, objective)
        origins = [objective.origin(unit) for unit in region.units]
        numbers = {
            name: at for at, name in enumerate(sorted({o for o in origins if o is not None}))
        }
        self.origins = np.array([-1 if o is None else numbers[o] for o in origins], np.int64)
        """Each unit's district in the baseline, or -1."""
        self.weights = np.array([objective.weight(unit) for unit in region.units], np.int64)
        self.total = int(self.weights.sum()) if numbers else 0
        self._people = self._by_origin(region.people, len(numbers))
        self._weights = self._by_origin(self.weights, len(numbers))
        self._lightest = np.cumsum(np.sort(self.weights))
        self._has_all = None not in origins
        self._is_weighted = not np.array_equal(self.weights, region.people)

    def at_least(self, windows: Windows) -> float:
        if not self.total:
            return 0
        districts = windows.quota.districts
        vanishing = self.total - sum(self._weights[:districts])
        new = districts - len(self._weights)
        appearing = int(self._lightest[new - 1]) if new > 0 else 0
        return max(vanishing, appearing, self._weight_of(self._people_moved(windows)))

    def at_most(self, windows: Windows) -> float:
        return self.total

    def lowest_mal(self, windows: Windows, moving: int) -> int:
        """Bound MAL if at most so much moves, as only those who move can lessen a surplus."""
        if not self.total or self._is_weighted:
            return 0
        nation = self.region.nation
        fitting = self._fitting(self._staying(windows), windows, nation.people, 0)
        return 2 * ((self.region.population - moving) * nation.seats - fitting) - windows.gap

    def is_frozen(self, districts: int, moving: float) -> bool:
        """Tell whether only the baseline's boundaries will do, as no unit is light enough."""
        return self._has_all and districts == len(self._weights) and moving < self._lightest[0]

    @cached_property
    def groups(self) -> list[frozenset[str]]:
        """The units of each district of the baseline."""
        ids = np.array([unit.id for unit in self.region.units], object)
        return [frozenset(ids[self.origins == at]) for at in range(len(self._weights))]

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        return super().tightened(windows, ceiling, work) if self.total else 0

    def patterns(self) -> Patterns:
        """Make a pattern of each largest unit with each district of the baseline, and with none."""
        size, origins = self.region.size, len(self._weights)
        rows, largest = np.indices((origins + 1, size)).reshape(2, -1)
        allowed = ((1 << size) - 1) >> largest << largest
        table = pattern_table(anchor=largest, forced=1 << largest, allowed=allowed, row=rows)
        costs = np.where(self.origins == np.arange(origins + 1)[:, None], 0, self.weights)
        costs <<= fraction_bits(self.total)
        return Patterns(table, costs, (self.weights + self.weights.mean()) / 4, self.total, origins)

    def _by_origin(self, amounts: Ints, count: int) -> list[int]:
        """Sum over each district of the baseline, and sort the largest first."""
        sums = np.zeros(count + 1, np.int64)
        np.add.at(sums, self.origins, amounts)
        return sorted(sums[:-1].tolist(), reverse=True)

    def _people_moved(self, windows: Windows) -> int:
        """Bound the people who move, by each limit on gaps in turn. Amounts are in gap ticks."""
        nation, districts = self.region.nation, windows.quota.districts
        everyone, seat = self.region.population * nation.seats, nation.people
        staying, moved = self._staying(windows), 0
        if windows.surplus < everyone:
            moved = everyone - self._fitting(staying, windows, seat, 0) - windows.surplus
        for per_seat, fixed in ((seat, windows.widest), (max(0, seat + windows.above), 0)):
            if per_seat + fixed < everyone:
                moved = max(moved, everyone - self._fitting(staying, windows, per_seat, fixed))
        for per_seat, fixed in ((seat, -windows.widest), (max(0, seat - windows.below), 0)):
            if (needed := per_seat * windows.quota.seats + fixed * districts) > 0:
                moved = max(moved, needed - self._fitting(staying, windows, per_seat, fixed))
        return -(-moved // nation.seats)

    def _staying(self, windows: Windows) -> list[int]:
        """Give the most people that each district can keep from the baseline, in gap ticks."""
        districts = windows.quota.districts
        staying = [count * self.region.nation.seats for count in self._people[:districts]]
        return staying + [0] * (districts - len(staying))

    def _fitting(self, staying: list[int], windows: Windows, per_seat: int, fixed: int) -> int:
        """Maximise the sum of min(staying, per_seat × seats + fixed) over the districts' seats."""
        rules = self.region.rules
        least, further = per_seat * rules.min_seats + fixed, rules.max_seats - rules.min_seats
        spare = windows.quota.seats - windows.quota.districts * rules.min_seats
        fitting = sum(min(amount, least) for amount in staying)
        if not per_seat or not spare:
            return fitting
        # Spare seats go first where they are filled, and then to the largest remainders.
        wanted = [
            divmod(min(a - least, further * per_seat), per_seat) for a in staying if a > least
        ]
        filled = min(spare, sum(seats for seats, _ in wanted))
        remainders = sorted((remainder for _, remainder in wanted), reverse=True)
        return fitting + filled * per_seat + sum(remainders[: spare - filled])

    def _weight_of(self, people: int) -> int:
        """Bound the weight of any units that have so many people."""
        if people <= 0:
            return 0
        units, held, weighed, lightest = self._by_ratio
        if not units:
            return 0
        at = min(bisect_left(held, people), len(held) - 1)
        count, weight = units[at]
        return max(lightest, weighed[at] - (held[at] - people) * weight // count)

    @cached_property
    def _by_ratio(self) -> tuple[list[tuple[int, int]], list[int], list[int], int]:
        """Sort the peopled units by weight for each person; add up; and find the lightest."""
        pairs = zip(self.region.people.tolist(), self.weights.tolist(), strict=True)
        # Unequal ratios differ by more than one over this, so the order is exact.
        scale = self.region.population**2
        units = sorted((p for p in pairs if p[0]), key=lambda unit: unit[1] * scale // unit[0])
        people, weights = ([unit[at] for unit in units] for at in (0, 1))
        return units, [*accumulate(people)], [*accumulate(weights)], min(weights, default=0)
