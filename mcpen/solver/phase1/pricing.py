"""A lower bound on the cost of any allocation, by Lagrangian relaxation of the nation's totals.

Put a price on a district and on a seat, and let each region take the quota that then suits it best.
Any prices give a valid bound, as it is summed in whole numbers; an LP only looks for good ones.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pulp

from mcpen.model.rules import RegionQuota
from mcpen.solver import milp

_MAX_ROUNDS = 60


def priced_bound(
    regions: Sequence[Mapping[RegionQuota, int]], total: RegionQuota, seat_cost: int
) -> int:
    """Bound the cost of one quota from each region with this total, by Kelley's cutting planes.

    `seat_cost` is what one misplaced seat costs, which sets the scale of the prices.
    """
    rows = np.array([(cost, *quota) for costs in regions for quota, cost in costs.items()])
    sizes = np.array([len(costs) for costs in regions])
    starts = sizes.cumsum() - sizes
    model = pulp.LpProblem("prices", pulp.LpMinimize)
    highest = 2 * max(1, int((rows[:, 2] // rows[:, 1]).max()))
    value, per_district, per_seat = (
        model.add_variable(name, -most, most)
        for name, most in (("value", 4 * total.seats), ("district", highest), ("seat", 2))
    )
    model += -value
    best, prices, planes = 0, [0, 0], set()
    for _ in range(_MAX_ROUNDS):
        priced = rows[:, 0] - rows[:, 1:] @ prices
        cheapest = np.flatnonzero(priced == np.minimum.reduceat(priced, starts).repeat(sizes))
        cost, *taken = rows[cheapest[np.searchsorted(cheapest, starts)]].sum(axis=0).tolist()
        districts, seats = total.districts - taken[0], total.seats - taken[1]
        best = max(best, cost + prices[0] * districts + prices[1] * seats)
        if (cost, districts, seats) in planes:
            break
        planes.add((cost, districts, seats))
        model += value <= cost / seat_cost + districts * per_district + seats * per_seat
        if not milp.minimise(model).optimal:
            break
        prices = [round(seat_cost * (price.value() or 0)) for price in (per_district, per_seat)]
    return best
