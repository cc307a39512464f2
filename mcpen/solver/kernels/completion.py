"""The cheapest nation that each quota can be part of, by dynamic programming over the regions.

A table has a cell for each running total of districts and seats, as a shift from the central
allocation's. Its middle cell is no shift.
"""

import math

from mcpen.solver.kernels.arrays import Floats, Records, record
from mcpen.solver.kernels.jit import inlined, kernel

OPTION = record(
    ("region", "i8"),
    ("districts", "i8"),  # this and the next are the quota's shift from the central one
    ("seats", "i8"),
    ("cost", "f8"),
    ("total", "f8"),  # the lowest cost of a nation that has the quota
)


@inlined
def _staying(length: int, shift: int) -> range:
    """Give the positions along one side of a table that stay within it when shifted."""
    return range(max(0, -shift), min(length, length - shift))


@kernel
def complete_nations(options: Records, so_far: Floats, to_go: Floats) -> None:
    """Fill in the `total` of each option. Options are sorted by region.

    `so_far` and `to_go` have a table for the start of each region and one for the end. They are
    infinite, but for a 0 in the middle of the first table of `so_far` and the last of `to_go`.
    """
    for option in options:
        region, cost = option["region"], option["cost"]
        for row in _staying(so_far.shape[1], option["districts"]):
            before, after = so_far[region, row], so_far[region + 1, row + option["districts"]]
            for at in _staying(len(before), option["seats"]):
                after[at + option["seats"]] = min(after[at + option["seats"]], before[at] + cost)
    for position in range(len(options) - 1, -1, -1):
        option = options[position]
        region, cost, total = option["region"], option["cost"], math.inf
        for row in _staying(to_go.shape[1], option["districts"]):
            before, after = to_go[region, row], to_go[region + 1, row + option["districts"]]
            for at in _staying(len(before), option["seats"]):
                onward = after[at + option["seats"]] + cost
                total = min(total, so_far[region, row, at] + onward)
                before[at] = min(before[at], onward)
        option["total"] = total
