"""The cheapest nation that each quota can be part of."""

from collections.abc import Mapping, Sequence

import numpy as np

from mcpen.model.rules import Allocation, RegionKey, RegionQuota
from mcpen.solver.kernels.arrays import Floats
from mcpen.solver.kernels.completion import OPTION, complete_nations

MAX_SHIFT = RegionQuota(8, 30)
"""How far a quota, or a running total of quotas, may lie from the central allocation's."""


def cheapest_nations(keys: Sequence[RegionKey], costs: Floats, centre: Allocation) -> Floats:
    """Find, for each quota, the lowest total cost of an allocation that has it.

    `costs` has a row for each key, and a column for each of several ways to count costs. Only
    allocations within `MAX_SHIFT` of `centre` count, so that the work is bounded on any map.
    """
    numbers = {region: number for number, region in enumerate(centre)}
    regions = np.array([numbers[region] for region, _ in keys])
    shifts = np.array([quota for _, quota in keys]) - np.array(list(centre.values()))[regions]
    reach = np.minimum(MAX_SHIFT, np.abs(shifts).sum(axis=0))
    rows = np.flatnonzero((np.abs(shifts) <= reach).all(axis=1))
    rows = rows[regions[rows].argsort(kind="stable")]
    options = np.zeros(len(rows), OPTION)
    options["region"], (options["districts"], options["seats"]) = regions[rows], shifts[rows].T
    totals = np.full_like(costs, np.inf)
    for column in range(costs.shape[1]):
        so_far, to_go = np.full((2, len(centre) + 1, *(2 * reach + 1)), np.inf)
        so_far[0, *reach] = to_go[-1, *reach] = 0
        options["cost"] = costs[rows, column]
        complete_nations(options, so_far, to_go)
        totals[rows, column] = options["total"]
    return totals


def on_cheapest_nations(
    costs: Mapping[RegionKey, float], centre: Allocation, below: float
) -> dict[RegionKey, int]:
    """Keep the quotas of the cheapest allocations, if those cost less than `below`."""
    keys = list(costs)
    totals = cheapest_nations(keys, np.array([[costs[key]] for key in keys], np.float64), centre)
    rows = np.flatnonzero((totals == totals.min()) & (totals < below))
    return {keys[row]: int(costs[keys[row]]) for row in rows}
