"""The Lagrangian bound of set partitioning, with districts found by search and not from a list.

Put a price on each unit, and a charge on gaps. Any plan then costs at least the prices' total,
plus the reduced costs of its districts, which have different anchors. That holds for any prices,
so a linear program need only suggest them. They are rounded, and the bound is a sum of whole
numbers.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.patterns import (
    COLUMN,
    COST_BITS,
    Patterns,
    Records,
    fraction_bits,
)
from mcpen.solver.exact.relaxations.region_map import Floats, Ints
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.exact.pattern_bounds import INFINITE, SEATING, Pricing, Scratch
from mcpen.solver.kernels.exact.patterns import CHEAPEST, NODE, price_patterns

_MAX_SEATINGS = 20
_PEOPLE_BITS = 59
"""What the price of all the people may take up."""
_STEPS_PER_CALL = 100_000


class PricedDistricts(NamedTuple):
    """What a search at some prices proved and found."""

    bound: float
    """Whole ticks, or infinity."""
    estimate: float
    """What the bound would be, if the districts found were the cheapest."""
    costs: Floats
    """The lowest reduced cost found for each anchor, or its limit."""
    columns: Records


class Seating(NamedTuple):
    """The people that a district with so many seats may have."""

    seats: int
    fewest: int
    most: int


def seatings_within(windows: Windows) -> list[Seating]:
    """List the seatings. Where gaps have no limit, or seats are too many, 0 seats stand for all."""
    seats = windows.seats()
    if windows.are_open or len(seats) > _MAX_SEATINGS:
        seatings = [Seating(0, 0, windows.most_people())]
    else:
        seatings = [Seating(count, *windows.people(1, count)) for count in seats]
    return [seating for seating in seatings if seating.fewest <= seating.most]


class LagrangianDual:
    """The bound as a function of prices, and the rows of the program that suggests them.

    The rows with prices are: units, exclusive rows, the gaps' sum and MAL. The rest are anchors
    and the number of districts, whose duals only tell which districts are worth finding. The
    program counts costs in units of `scale`, and gaps in those of the mean unit's people.
    """

    def __init__(
        self,
        windows: Windows,
        patterns: Patterns,
        seatings: list[Seating],
        neighbours: Ints,
        tolerance: float,
    ) -> None:
        region, size, exclusive = windows.region, windows.region.size, patterns.exclusive_rows
        self._exclusive, self._districts = exclusive, windows.quota.districts
        self.scale = float(patterns.typical_prices.mean()) or 1.0
        self.tolerance = tolerance
        """The ticks by which the bound may fall short of the program's value."""
        self._nation, self._seatings, self._dearest = region.nation, seatings, patterns.dearest
        self._fair = (
            np.array([s.seats * region.nation.people for s in seatings]) / self._nation.seats
        )
        self._people = region.population + math.ceil(self._fair[-1])
        """More than any charge on a gap is counted on."""
        self._per_person = size / max(1, region.population) if seatings[0].seats else 0.0
        self._gaps = windows.gap, min(windows.mal, windows.highest_mal)
        gaps = np.array(self._gaps) * self._per_person / region.nation.seats
        self.totals = np.array([*[1] * (size + exclusive), *gaps, *[1] * size, self._districts])
        self.at_most = np.repeat([0, 1, 0, 1, 1, 0], [size, exclusive, 1, 1, size, 1]) > 0
        self.typical_prices = np.concatenate(
            [patterns.typical_prices / self.scale, [size / self._districts] * exclusive, [1, 1]]
        )
        self._scratch = Scratch(
            costs=np.empty(size, np.int64),
            ratios=np.empty(size),
            residuals=np.empty(size, np.int64),
            order=np.empty(size, np.int64),
            stack=np.empty(size + 2, NODE),
        )
        self._pricing = Pricing(
            neighbours=neighbours,
            people=region.people,
            patterns=patterns.table,
            unit_costs=patterns.unit_costs,
            fraction_bits=fraction_bits(patterns.dearest),
            shift=0,
            seatings=np.zeros(len(seatings), SEATING),
            unit_prices=np.zeros(size, np.int64),
            row_prices=np.zeros(len(patterns.unit_costs), np.int64),
            over=0,
            under=0,
            max_price=2**_PEOPLE_BITS // max(1, self._people),
            tolerance=0,
            max_nodes=0,
        )

    def price(
        self, prices: Floats, limits: Floats | float, max_nodes: int, work: Allowance
    ) -> PricedDistricts:
        """Search for each anchor's cheapest district below its limit, and bound every plan."""
        pricing, total = self._rounded(prices)
        tick = Fraction(1 << pricing.fraction_bits, 1 << pricing.shift)
        cheapest = np.zeros(len(pricing.people), CHEAPEST)
        cheapest["cost"] = np.clip(limits * float(tick), -INFINITE // 4, INFINITE)
        cheapest["floor"] = INFINITE
        pricing = pricing._replace(
            tolerance=int(self.tolerance * tick / (4 * self._districts)), max_nodes=max_nodes
        )
        steps = price_patterns(pricing, self._scratch, cheapest, int(work.left))
        work.spend(_STEPS_PER_CALL + steps)
        floors = sorted(np.minimum(cheapest["cost"], cheapest["floor"]).tolist())[: self._districts]
        bound = math.ceil((total + sum(floors)) / tick) if floors[-1] < INFINITE else math.inf
        costs = np.where(cheapest["cost"] < INFINITE, cheapest["cost"] / float(tick), math.inf)
        estimate = float(total / tick + np.sort(costs)[: self._districts].sum())
        return PricedDistricts(bound, estimate, costs, self._columns(cheapest))

    def _rounded(self, prices: Floats) -> tuple[Pricing, int]:
        """Round the program's prices, as finely as fits. Also gives their total, rounded down."""
        pricing, (people, seats) = self._pricing, self._nation
        prices = self.scale * np.where(self.at_most[: len(prices)], np.minimum(prices, 0), prices)
        prices[-2:] *= self._per_person
        reach = self._dearest + np.abs(prices[:-2]).sum() + np.abs(prices[-2:]).sum() * self._people
        bits = min(pricing.fraction_bits, COST_BITS - math.ceil(reach).bit_length())
        whole = np.rint(np.ldexp(prices, bits)).astype(np.int64)
        signed, absolute = whole[-2:].tolist()
        over, under, size = -absolute - signed, signed - absolute, len(pricing.people)
        pricing.unit_prices[:], pricing.row_prices[: self._exclusive] = (
            whole[:size],
            -whole[size:-2],
        )
        for at, (count, fewest, most) in enumerate(self._seatings):
            fair, above, below = (each * count * people // seats for each in (1, -over, under))
            pricing.seatings[at] = fewest, fair, most, above, below
        total = int(whole[:-2].sum()) + (signed * self._gaps[0] + absolute * self._gaps[1]) // seats
        return pricing._replace(shift=pricing.fraction_bits - bits, over=over, under=under), total

    def coefficients(self, columns: Records) -> Floats:
        """Give each column's entries in the program's rows."""
        units = np.arange(len(self._pricing.people))
        parts = [
            columns["units"][:, None] >> units & 1,
            columns["row"][:, None] == np.arange(self._exclusive),
            columns["excess"] * self._per_person,
            np.abs(columns["excess"]) * self._per_person,
            columns["anchor"][:, None] == units,
            np.ones(len(columns)),
        ]
        return np.column_stack(parts)

    def _columns(self, cheapest: Records) -> Records:
        found, pricing = cheapest[cheapest["units"] != 0], self._pricing
        patterns, columns = pricing.patterns[found["pattern"]], np.empty(len(found), COLUMN)
        members = found["units"][:, None] >> np.arange(len(cheapest)) & 1
        for name in ("anchor", "forced", "row"):
            columns[name] = patterns[name]
        columns["units"] = found["units"]
        costs = patterns["cost"] + (pricing.unit_costs[patterns["row"]] * members).sum(axis=1)
        columns["cost"] = -(-costs >> pricing.fraction_bits)
        columns["excess"] = members @ pricing.people - self._fair[found["seating"]]
        return columns
