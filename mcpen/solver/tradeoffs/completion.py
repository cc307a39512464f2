"""The cheapest nation that each quota can be part of, by dynamic programming over the regions."""

from collections.abc import Mapping, Sequence

import numpy as np

from mcpen.model.rules import Allocation, RegionKey, RegionQuota
from mcpen.solver.kernels.arrays import Floats

MAX_SHIFT = RegionQuota(8, 30)
"""How far a quota, or a running total of quotas, may lie from the central allocation's."""

_Option = tuple[int, tuple[slice, slice], tuple[slice, slice]]
"""A quota's row, and the cells of a table that it leads from and to."""


def cheapest_nations(keys: Sequence[RegionKey], costs: Floats, centre: Allocation) -> Floats:
    """Find, for each quota, the lowest total cost of an allocation that has it.

    `costs` has a row for each key, and a column for each of several ways to count costs. Only
    allocations within `MAX_SHIFT` of `centre` count, so that the work is bounded on any map.
    """
    shifts = np.array([np.subtract(quota, centre[region]) for region, quota in keys])
    reach = np.minimum(MAX_SHIFT, np.abs(shifts).sum(axis=0)).tolist()
    options: dict[str, list[_Option]] = {region: [] for region in centre}
    for row, ((region, _), shift) in enumerate(zip(keys, shifts.tolist(), strict=True)):
        if all(abs(by) <= most for by, most in zip(shift, reach, strict=True)):
            options[region].append((row, _cells(shift, -1), _cells(shift, 1)))

    origin = np.full((2 * reach[0] + 1, 2 * reach[1] + 1, costs.shape[1]), np.inf)
    origin[reach[0], reach[1]] = 0
    so_far = [origin]
    for region_options in options.values():
        table = np.full_like(origin, np.inf)
        for row, source, target in region_options:
            np.minimum(table[target], so_far[-1][source] + costs[row], out=table[target])
        so_far.append(table)

    totals, to_go = np.full_like(costs, np.inf), origin
    for region_options, before in zip(reversed(options.values()), so_far[-2::-1], strict=True):
        table = np.full_like(origin, np.inf)
        for row, source, target in region_options:
            onward = to_go[target] + costs[row]
            totals[row] = (before[source] + onward).min(axis=(0, 1))
            np.minimum(table[source], onward, out=table[source])
        to_go = table
    return totals


def on_cheapest_nations(
    costs: Mapping[RegionKey, float], centre: Allocation, below: float
) -> dict[RegionKey, int]:
    """Keep the quotas of the cheapest allocations, if those cost less than `below`."""
    keys = list(costs)
    totals = cheapest_nations(keys, np.array([[costs[key]] for key in keys], np.float64), centre)
    rows = np.flatnonzero((totals == totals.min()) & (totals < below))
    return {keys[row]: int(costs[keys[row]]) for row in rows}


def _cells(shift: Sequence[int], direction: int) -> tuple[slice, slice]:
    """Select the cells that stay in a table when it is shifted: before (-1) or after (1)."""
    rows, columns = (
        slice(by, None) if by >= 0 else slice(by) for by in (direction * n for n in shift)
    )
    return rows, columns
