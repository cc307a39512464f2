"""The most clusters that a region's subdivisions can form.

Small clusters are listed. Larger ones are wildcards: any subdivisions at all may go into them, so
long as they are enough for the wildcards' number, and have the people for their seats.
"""

from collections.abc import Sequence

import numpy as np

from mcpen.solver.exact.relaxations.clusters.capacities import Capacities, Capacity
from mcpen.solver.exact.relaxations.clusters.integer_program import Program, maximise
from mcpen.solver.exact.relaxations.clusters.subdivisions import (
    ConnectedGroup,
    Subdivisions,
    members_of,
    membership,
)
from mcpen.solver.exact.relaxations.region_map import Ints
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

MAX_SUBDIVISIONS = 500
_MAX_GROUPS, _MAX_CELLS = 200_000, 3_000_000
_STEPS_PER_GROUP, _STEPS_PER_CLUSTER, _STEPS_PER_CAPACITY = 1_500, 2_000, 4_000
_GROWTH = 3
"""A program is solved once it has so many times the clusters of the last."""
_PROGRAM_SHARE, _ROUNDS = 0.5, 6
_PARTS = 256
"""Shares of a seat, and of the ceiling on MAL, are rounded to so many parts, the safe way."""

# The constraints, which one for each subdivision follows. Each cluster has a range of districts.
(
    _SEATS,
    _FEWEST_DISTRICTS,
    _MOST_DISTRICTS,
    _MAL,
    _WILD_SMALLEST,
    _WILD_LARGEST,
    _WILD_DISTRICTS,
    _WILD_MIN_SEATS,
    _WILD_MAX_SEATS,
    _WILD_CROWDED,
    _WILD_SPARSE,
    _COVER,
) = range(12)


def most_clusters(graph: Subdivisions, windows: Windows, fewest: int, work: Allowance) -> int:
    """Bound the number of clusters from above, as far as the work allows or to under `fewest`.

    0 means that no plan keeps within the windows.
    """
    bound = min(graph.count, windows.quota.districts)
    if graph.count > MAX_SUBDIVISIONS or windows.are_open or not work.left:
        return bound
    capacities, fewest = Capacities.within(windows), max(1, fewest)
    work.spend(_STEPS_PER_CAPACITY * len(capacities))
    clusters: list[tuple[ConnectedGroup, Capacity]] = []
    strays: list[int] = []
    solved, listable = -1, int(min(_MAX_GROUPS, work.left / _STEPS_PER_GROUP))
    for size, groups in enumerate(graph.groups_by_size(listable), 1):
        work.spend(_STEPS_PER_GROUP * len(groups))
        count = len(clusters) + sum(len(capacities.of_people(group.people)) for group in groups)
        if count * (graph.count + _COVER) > _MAX_CELLS or count * _STEPS_PER_CLUSTER > work.left:
            break
        clusters += [(group, capacity) for group in groups for capacity in capacities.of(group)]
        if len(clusters) <= _GROWTH * solved and size < graph.count:
            continue
        solved = len(clusters)
        work.spend(_STEPS_PER_CLUSTER * solved)
        program = _program(graph, windows, clusters, size)
        part = work.part(_PROGRAM_SHARE if size < graph.count else 1)
        for _ in range(_ROUNDS):
            joined = _with_ways_out(program, graph, strays)
            bound, solution = maximise(joined, range(fewest, bound + 1), part)
            if bound < fewest or (solution is not None and _is_real(solution, graph, capacities)):
                return max(0, bound)
            pieces = () if solution is None else graph.pieces(_wild_members(solution, graph))
            if not (new := [piece for piece in pieces if piece.bit_count() <= size]):
                break
            strays += new
    return max(0, bound)


def _wild_members(solution: Ints, graph: Subdivisions) -> int:
    return sum(1 << at for at in np.flatnonzero(solution[3 : 3 + graph.count]).tolist())


def _is_real(solution: Ints, graph: Subdivisions, capacities: Capacities) -> bool:
    """Tell whether a solution has no wildcard, or one that is a cluster. No listing beats that."""
    (number, districts, seats), members = solution[:3].tolist(), _wild_members(solution, graph)
    if number != 1:
        return not number
    held = capacities.of_people(sum(graph.people[member] for member in members_of(members)))
    fits = any(capacity.seats == seats and districts in capacity.districts for capacity in held)
    return fits and next(graph.pieces(members)) == members


def _with_ways_out(program: Program, graph: Subdivisions, strays: Sequence[int]) -> Program:
    """Demand that a wildcard which reaches into one of these small groups also reaches out of it.

    That is valid, as a wildcard stands for a connected cluster that is larger than the group.
    """
    firsts = [group & -group for group in strays]
    beside = [graph.beside(group) for group in strays]
    entries = np.zeros((len(program.values), len(strays)), np.int64)
    entries[3 : 3 + graph.count] = (
        membership(firsts, graph.count) - membership(beside, graph.count)
    ).T
    return program._replace(
        entries=np.hstack([program.entries, entries]),
        totals=np.pad(program.totals, (0, len(strays))),
        is_equation=np.pad(program.is_equation, (0, len(strays))),
    )


def _program(
    graph: Subdivisions,
    windows: Windows,
    clusters: Sequence[tuple[ConnectedGroup, Capacity]],
    size: int,
) -> Program:
    """State the choice among all clusters of up to `size` subdivisions, and wildcards.

    The variables are the wildcards' number, districts and seats; whether each subdivision is in
    one; and whether each listed cluster is chosen.
    """
    districts, seats = windows.quota
    wild, listed = _wildcards(graph, windows, size), _listed(graph, windows, clusters)
    totals = np.zeros(_COVER + graph.count, np.int64)
    totals[[_SEATS, _FEWEST_DISTRICTS, _MOST_DISTRICTS]] = seats, districts, -districts
    totals[_MAL], totals[_COVER:] = _PARTS, 1
    values, most = np.ones((2, len(wild) + len(listed)), np.int64)
    values[1 : len(wild)] = 0
    most[:3] = graph.count // (size + 1), districts, seats
    is_equation = np.arange(len(totals)) >= _COVER
    is_equation[_SEATS] = True
    return Program(values, most, np.concatenate([wild, listed]), totals, is_equation)


def _listed(
    graph: Subdivisions, windows: Windows, clusters: Sequence[tuple[ConnectedGroup, Capacity]]
) -> Ints:
    nation = windows.region.nation
    entries = np.zeros((len(clusters), _COVER + graph.count), np.int64)
    entries[:, _SEATS] = [capacity.seats for _, capacity in clusters]
    entries[:, _FEWEST_DISTRICTS] = [capacity.districts[0] for _, capacity in clusters]
    entries[:, _MOST_DISTRICTS] = [-capacity.districts[-1] for _, capacity in clusters]
    gaps = (abs(nation.gap(group.people, capacity.seats)) for group, capacity in clusters)
    entries[:, _MAL] = [min(_PARTS + 1, _PARTS * gap // max(1, windows.mal)) for gap in gaps]
    entries[:, _COVER:] = membership([group.members for group, _ in clusters], graph.count)
    return entries


def _wildcards(graph: Subdivisions, windows: Windows, size: int) -> Ints:
    rules, nation = windows.region.rules, windows.region.nation
    entries = np.zeros((3 + graph.count, _COVER + graph.count), np.int64)
    number, districts, seats, members = *entries[:3], entries[3:]
    members[:, _COVER:] = np.eye(graph.count)
    number[_WILD_SMALLEST], members[:, _WILD_SMALLEST] = size + 1, -1
    number[_WILD_LARGEST], members[:, _WILD_LARGEST] = -graph.count, 1
    number[_WILD_DISTRICTS], districts[_WILD_DISTRICTS] = 1, -1
    districts[_FEWEST_DISTRICTS], districts[_MOST_DISTRICTS], seats[_SEATS] = 1, -1, 1
    districts[_WILD_MIN_SEATS], seats[_WILD_MIN_SEATS] = rules.min_seats, -1
    districts[_WILD_MAX_SEATS], seats[_WILD_MAX_SEATS] = -rules.max_seats, 1
    shares = [_PARTS * people * nation.seats for people in graph.people]
    if (crowded := nation.people + windows.above) > 0:
        members[:, _WILD_CROWDED] = [min(share // crowded, 2**30) for share in shares]
        seats[_WILD_CROWDED] = -_PARTS
    if 2 * (sparse := nation.people - windows.below) > nation.people:
        members[:, _WILD_SPARSE] = [-share // sparse for share in shares]
        seats[_WILD_SPARSE] = _PARTS
    return entries
