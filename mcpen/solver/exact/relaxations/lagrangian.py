"""The Lagrangian bound of set partitioning, with districts found by search and not from a list.

Put a price on each unit, and a charge on gaps. Any plan then costs at least the prices' total,
plus the reduced costs of its districts, which have different anchors. That holds for any prices,
so a linear program need only suggest them.
"""

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.patterns import COLUMN, Patterns, Records
from mcpen.solver.exact.relaxations.region_map import Floats, Ints
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.exact.pattern_bounds import SEATING, Pricing, Scratch
from mcpen.solver.kernels.exact.patterns import CHEAPEST, NODE, price_patterns

_MAX_SEATINGS = 20
_MARGIN = 1e-12
"""Of the sizes of a bound's terms. They pass through some hundred roundings, of 1e-16 each."""
_STEPS_PER_CALL = 100_000


class PricedDistricts(NamedTuple):
    """What a search at some prices proved and found."""

    bound: float
    estimate: float
    """What the bound would be, if the districts found were the cheapest."""
    costs: Floats
    """The lowest reduced cost found for each anchor, or its limit."""
    columns: Records


def seatings_within(windows: Windows) -> Records:
    """List the people that a district may have, for each number of seats.

    Where gaps have no limit, or seats are too many, one entry with no fair number stands for all.
    """
    nation, seats = windows.region.nation, windows.seats()
    if windows.are_open or len(seats) > _MAX_SEATINGS:
        return np.array([(0, 0, windows.most_people())], SEATING)
    spans = [(*windows.people(1, count), count * nation.people / nation.seats) for count in seats]
    return np.array([(low, fair, high) for low, high, fair in spans if low <= high], SEATING)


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
        seatings: Records,
        neighbours: Ints,
        tolerance: float,
    ) -> None:
        region, size, exclusive = windows.region, windows.region.size, patterns.exclusive_rows
        self._exclusive, self._districts = exclusive, windows.quota.districts
        self.scale = float(patterns.typical_prices.mean()) or 1.0
        self.tolerance = tolerance
        """The ticks by which the bound may fall short of the program's value."""
        self._per_person = size / max(1, region.population) if seatings["fair"][0] else 0.0
        gaps = np.array([windows.gap, min(windows.mal, windows.highest_mal)])
        gaps = gaps * self._per_person / region.nation.seats
        self.totals = np.array([*[1] * (size + exclusive), *gaps, *[1] * size, self._districts])
        self.at_most = np.repeat([0, 1, 0, 1, 1, 0], [size, exclusive, 1, 1, size, 1]) > 0
        self.typical_prices = np.concatenate(
            [patterns.typical_prices / self.scale, [size / self._districts] * exclusive, [1, 1]]
        )
        self._magnitude = patterns.dearest
        self._scratch = Scratch(
            costs=np.empty(size),
            ratios=np.empty(size),
            residuals=np.empty(size),
            order=np.empty(size, np.int64),
            stack=np.empty(size + 2, NODE),
        )
        self._pricing = Pricing(
            neighbours=neighbours,
            people=region.people.astype(np.float64),
            patterns=patterns.table,
            unit_costs=patterns.unit_costs,
            seatings=seatings,
            unit_prices=np.zeros(size),
            row_prices=np.zeros(len(patterns.unit_costs)),
            over=0.0,
            under=0.0,
            tolerance=self.tolerance / (4 * self._districts),
            max_nodes=0,
        )

    def price(
        self, prices: Floats, limits: Floats | float, max_nodes: int, work: Allowance
    ) -> PricedDistricts:
        """Search for each anchor's cheapest district below its limit, and bound every plan."""
        size = len(self._pricing.people)
        prices = self.scale * np.where(self.at_most[: len(prices)], np.minimum(prices, 0), prices)
        signed, absolute = (prices[-2:] * self._per_person).tolist()
        self._pricing.row_prices[: self._exclusive] = -prices[size:-2]
        pricing = self._pricing._replace(
            unit_prices=prices[:size],
            over=-absolute - signed,
            under=signed - absolute,
            max_nodes=max_nodes,
        )
        cheapest = np.zeros(size, CHEAPEST)
        cheapest["cost"], cheapest["floor"] = limits, math.inf
        steps = price_patterns(pricing, self._scratch, cheapest, int(work.left))
        work.spend(_STEPS_PER_CALL + steps)
        terms = prices * self.totals[: len(prices)]
        bound, estimate = (
            float(terms.sum() + np.sort(costs)[: self._districts].sum())
            for costs in (np.minimum(cheapest["cost"], cheapest["floor"]), cheapest["cost"])
        )
        people = pricing.people.sum() + pricing.seatings["fair"][-1]
        magnitude = self._magnitude + np.abs(terms).sum() + (abs(signed) - absolute) * people
        bound -= _MARGIN * self._districts * float(magnitude)
        return PricedDistricts(bound, estimate, cheapest["cost"], self._columns(cheapest))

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
        for name in ("anchor", "forced", "row", "cost"):
            columns[name] = patterns[name]
        columns["units"] = found["units"]
        columns["cost"] += (pricing.unit_costs[patterns["row"]] * members).sum(axis=1)
        columns["excess"] = members @ pricing.people - pricing.seatings["fair"][found["seating"]]
        return columns
