"""Listing every state of a small region, and counting its districts' spanning trees.

Each district grows from the largest unit that is left, by taking or refusing one neighbour at a
time. Sets of units are bit masks.
"""

import math
from typing import NamedTuple

from mcpen.solver.kernels.arrays import Floats, Ints, Labels, Records, record
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.masks import first_unit, unit_count
from mcpen.solver.kernels.sampling.buffers import SpaceArrays
from mcpen.solver.kernels.sampling.cuts import fits, seat_range

NODE = record(("people", "i8"), ("neighbours", "i8"), ("together", "i8"), ("apart", "i8"))
BRANCH = record(
    ("district", "i8"),  # the one that is growing, from 0
    ("left", "i8"),  # the units and the seats that earlier districts leave
    ("seats", "i8"),
    ("taken", "i8"),
    ("refused", "i8"),
)
PROGRESS = record(("pending", "i8"), ("listed", "i8"))


class StateSearch(NamedTuple):
    """A depth-first search that can be paused."""

    nodes: Records
    stack: Records
    path: Records
    """The branch last seen for each district, from which the earlier districts follow."""
    progress: Records


@inlined
def _people(nodes: Records, units: int) -> int:
    total = 0
    while units:
        total += nodes[first_unit(units)]["people"]
        units &= units - 1
    return total


@inlined
def _around(nodes: Records, units: int) -> tuple[int, int, int]:
    """Collect the units' neighbours, those that they must be with, and those that they must not."""
    neighbours = together = apart = 0
    while units:
        node = nodes[first_unit(units)]
        neighbours, together = neighbours | node["neighbours"], together | node["together"]
        apart, units = apart | node["apart"], units & (units - 1)
    return neighbours, together, apart


@inlined
def _reach(nodes: Records, start: int, within: int) -> int:
    """Find the units that paths through `within` join to those of `start`."""
    frontier, unseen = start, within & ~start
    while frontier and unseen:
        found = nodes[first_unit(frontier)]["neighbours"] & unseen
        frontier, unseen = frontier & (frontier - 1) | found, unseen ^ found
    return within & ~unseen


@inlined
def _push(
    search: StateSearch, district: int, left: int, seats: int, taken: int, refused: int
) -> None:
    branch = search.stack[search.progress[0]["pending"]]
    branch["district"], branch["left"], branch["seats"] = district, left, seats
    branch["taken"], branch["refused"] = taken, refused
    search.progress[0]["pending"] += 1


@inner
def _absorb(
    space: SpaceArrays, nodes: Records, left: int, taken: int, refused: int, others: int
) -> int:
    """Add the pieces that no other district can have. Returns 0 if the rest cannot be districts."""
    rest, pieces, loose = left & ~taken, 0, 0
    while rest:
        piece = _reach(nodes, rest & -rest, rest)
        rest ^= piece
        too_light = _people(nodes, piece) < space.fewest[space.min_seats]
        if piece & refused and too_light:
            return 0
        if piece & refused:
            pieces += 1
        elif too_light:
            taken |= piece
        else:
            loose |= piece
    return 0 if pieces > others else taken | loose if pieces == others else taken


@inlined
def _may_hold_districts(space: SpaceArrays, nodes: Records, units: int, seats: int) -> bool:
    """Check that the seats can be shared among the connected pieces of these units."""
    fewest = most = 0
    while units:
        piece = _reach(nodes, units & -units, units)
        people, lowest, highest = _people(nodes, piece), seats + 1, 0
        for taken in range(space.min_seats, seats + 1):
            if fits(space, people, taken):
                lowest, highest = min(lowest, taken), taken
        fewest, most, units = fewest + lowest, most + highest, units ^ piece
    return fewest <= seats <= most


@inner
def _expand(space: SpaceArrays, search: StateSearch, district: int) -> None:
    """Push the branches that follow from the district's branch on the path."""
    nodes, branch, others = search.nodes, search.path[district], space.districts - 1 - district
    left, seats, taken = branch["left"], branch["seats"], branch["taken"]
    fewest, most = seat_range(space, seats, others)
    refused = (branch["refused"] | _around(nodes, taken)[2]) & left & ~taken
    reach = _reach(nodes, taken, left & ~refused)
    refused = left & ~reach
    taken = _absorb(space, nodes, left, taken, refused, others)
    neighbours, together, apart = _around(nodes, taken)
    people, everyone = _people(nodes, taken), _people(nodes, left)
    if not taken or together & refused or apart & taken or unit_count(left & ~taken) < others:
        return
    heaviest = min(space.most[most], everyone - space.fewest[seats - most])
    lightest = max(space.fewest[fewest], everyone - space.most[seats - fewest])
    if people > heaviest or _people(nodes, reach) < lightest:
        return
    frontier = neighbours & reach & ~taken
    if frontier:
        _push(search, district, left, seats, taken, refused | frontier & -frontier)
        _push(search, district, left, seats, taken | frontier & -frontier, refused)
        return
    for given in range(fewest, most + 1):
        if fits(space, people, given) and _may_hold_districts(space, nodes, refused, seats - given):
            _push(search, district + 1, refused, seats - given, refused & -refused, 0)


@inlined
def _list_if_state(space: SpaceArrays, search: StateSearch, masks: Ints, seats: Labels) -> None:
    """List the districts on the path, if what they leave is a district too."""
    nodes, path, row = search.nodes, search.path, search.progress[0]["listed"]
    last = space.districts - 1
    left = path[last]["left"]
    if _reach(nodes, left & -left, left) != left or _around(nodes, left)[2] & left:
        return
    masks[row, last], seats[row, last] = left, path[last]["seats"]
    for at in range(last):
        masks[row, at] = path[at]["left"] ^ path[at + 1]["left"]
        seats[row, at] = path[at]["seats"] - path[at + 1]["seats"]
    search.progress[0]["listed"] += 1


@kernel
def list_states(
    space: SpaceArrays, search: StateSearch, steps: int, masks: Ints, seats: Labels
) -> int:
    """Search on until the rows are full, the steps run out or all is listed. Returns the steps."""
    progress, taken = search.progress[0], 0
    progress["listed"] = 0
    while progress["pending"] and progress["listed"] < len(masks) and taken < steps:
        progress["pending"] -= 1
        district = search.stack[progress["pending"]]["district"]
        search.path[district] = search.stack[progress["pending"]]
        if district == space.districts - 1:
            _list_if_state(space, search, masks, seats)
        else:
            _expand(space, search, district)
        taken += 1
    return taken


@inlined
def _fill_laplacian(nodes: Records, district: int, matrix: Floats) -> int:
    """Write the district's Laplacian without its first unit. Returns its size."""
    units = unseen = district & (district - 1)
    size = unit_count(units)
    for row in range(size):
        around = nodes[first_unit(unseen)]["neighbours"] & district
        for column in range(row):
            matrix[row, column] = 0.0
        matrix[row, row] = unit_count(around)
        earlier = around & units & ~unseen
        while earlier:
            matrix[row, unit_count(units & ((earlier & -earlier) - 1))] = -1.0
            earlier &= earlier - 1
        unseen &= unseen - 1
    return size


@kernel
def count_trees(nodes: Records, districts: Ints, matrix: Floats, logarithms: Floats) -> None:
    """Give the logarithm of each district's number of spanning trees, by Kirchhoff's theorem."""
    for at in range(len(districts)):
        determinant = 1.0
        # Gaussian elimination on the lower triangle. Small units go first, which keeps it sparse.
        for pivot in range(_fill_laplacian(nodes, districts[at], matrix) - 1, -1, -1):
            determinant *= matrix[pivot, pivot]
            for row in range(pivot):
                if matrix[pivot, row] != 0.0:
                    factor = matrix[pivot, row] / matrix[pivot, pivot]
                    for column in range(row + 1):
                        matrix[row, column] -= factor * matrix[pivot, column]
        logarithms[at] = math.log(determinant)
