"""Annealing a partition under windows on its districts' people.

Each district has its own penalty for lying outside its window, which rises while it does and falls
while it does not. So the penalties find their scale by themselves, and a district that stays
outside presses ever harder on its neighbours.
"""

from typing import NamedTuple

from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.multilevel.graph import Graph, Partition, PeopleWindows, Weights
from mcpen.solver.kernels.multilevel.moves import (
    added_cost,
    added_cut,
    district_of,
    gather_group,
    transfer,
)
from mcpen.solver.kernels.rng import metropolis_threshold, randint

_CARRYING = 16
"""One in so many transfers is tried with what it would cut off, even if it fails alone."""
_TOLERANCE = 1e-9


class Schedule(NamedTuple):
    """How one run cools. Temperature and penalties change once a sweep."""

    sweeps: int
    moves: int
    """In each sweep."""
    temperature: float
    cooling: float
    growth: float
    """What the penalty of a district outside its window is multiplied by."""
    outside: float
    """How much of the time a district should be outside, as odds. It sets how penalties fall."""
    tightening: float
    """What `outside` is multiplied by."""
    min_penalty: float
    max_penalty: float


@inlined
def _excess(windows: PeopleWindows, people: int, seats: int) -> int:
    return int(max(0, windows.low[seats] - people, people - windows.high[seats]))


@inlined
def _penalty(
    partition: Partition, windows: PeopleWindows, index: int, people: int, seats: int
) -> float:
    """Compute a district's penalty if it gains so many people and seats."""
    district = partition.districts[index]
    excess = _excess(windows, district["people"] + people, district["seats"] + seats)
    return float(district["penalty"] * excess)


@inlined
def _pair_excess(partition: Partition, windows: PeopleWindows, one: int, other: int) -> int:
    a, b = partition.districts[one], partition.districts[other]
    return _excess(windows, a["people"], a["seats"]) + _excess(windows, b["people"], b["seats"])


@inlined
def _penalty_rise(
    partition: Partition, windows: PeopleWindows, source: int, target: int, people: int, seats: int
) -> float:
    """Compute what passing people and seats from one district to another adds to the penalties."""
    rise = _penalty(partition, windows, source, -people, -seats)
    rise += _penalty(partition, windows, target, people, seats)
    return (
        rise
        - _penalty(partition, windows, source, 0, 0)
        - _penalty(partition, windows, target, 0, 0)
    )


@inlined
def _seats_to_pass(
    partition: Partition, windows: PeopleWindows, source: int, target: int, people: int
) -> int:
    """Find the seats that should go along with so many people, to even out the two gaps."""
    if windows.min_seats == windows.max_seats:
        return 0
    a, b = partition.districts[source], partition.districts[target]
    lead = (b["people"] - a["people"] + 2 * people) / windows.people_per_seat
    most = min(a["seats"] - windows.min_seats, windows.max_seats - b["seats"])
    fewest = max(a["seats"] - windows.max_seats, windows.min_seats - b["seats"])
    return int(max(fewest, min(most, round((lead + a["seats"] - b["seats"]) / 2))))


@inlined
def _pass_seats(partition: Partition, source: int, target: int, seats: int) -> None:
    partition.districts[source]["seats"] -= seats
    partition.districts[target]["seats"] += seats


@inlined
def _record_if_best(partition: Partition) -> None:
    """Keep the partition with fewest broken pairs, then least excess, then least cost."""
    now = partition.counters[0]
    if (now["broken_pairs"], now["excess"], now["cost"] + _TOLERANCE) >= (
        now["best_broken_pairs"],
        now["best_excess"],
        now["best_cost"],
    ):
        return
    now["best_broken_pairs"], now["best_excess"] = now["broken_pairs"], now["excess"]
    now["best_cost"] = now["cost"]
    for at in range(now["changed"]):
        vertex = partition.changed[at]
        partition.best[vertex], partition.marks[vertex]["changed"] = partition.labels[vertex], False
    now["changed"] = 0


@inlined
def _try_group(
    graph: Graph,
    partition: Partition,
    windows: PeopleWindows,
    weights: Weights,
    count: int,
    target: int,
    threshold: float,
) -> None:
    """Move the group in hand, and take it back if the energy rises by over `threshold`."""
    counters, source, people = partition.counters[0], district_of(partition, partition.group[0]), 0
    for at in range(count):
        people += graph.vertices[partition.group[at]]["people"]
    seats = _seats_to_pass(partition, windows, source, target, people)
    rise = _penalty_rise(partition, windows, source, target, people, seats)
    cost, broken = counters["cost"], counters["broken_pairs"]
    excess = _pair_excess(partition, windows, source, target)
    for district in (target, source):  # One call serves both ways, as it is inlined.
        for at in range(count):
            transfer(graph, partition, weights, partition.group[at], district)
        if district == source:
            counters["cost"] = cost
            return
        if (counters["broken_pairs"], rise + counters["cost"] - cost) <= (broken, threshold):
            break
    _pass_seats(partition, source, target, seats)
    counters["excess"] += _pair_excess(partition, windows, source, target) - excess
    _record_if_best(partition)


@inlined
def _try_transfer(
    graph: Graph,
    partition: Partition,
    windows: PeopleWindows,
    weights: Weights,
    temperature: float,
    carries: bool,
) -> None:
    """Try to move a vertex across a random cut edge, with any pieces that it would cut off.

    Those are dear to find, so unless it `carries`, a vertex whose move fails alone is given up.
    """
    draw = randint(partition, 2 * partition.counters[0]["cut"])
    edge = graph.edges[partition.cut[draw >> 1]]
    vertex = edge["head"] + (draw & 1) * (edge["tail"] - edge["head"])
    source = district_of(partition, vertex)
    target = district_of(partition, edge["head"] + edge["tail"] - vertex)
    people = graph.vertices[vertex]["people"]
    seats = _seats_to_pass(partition, windows, source, target, people)
    rise = added_cost(graph, partition, weights, vertex, target)
    rise += _penalty_rise(partition, windows, source, target, people, seats)
    threshold = metropolis_threshold(partition, temperature)
    least_rise = rise + weights.cut_edges * partition.marks[vertex]["attachment"]
    if (least_rise > threshold and not carries) or partition.districts[source]["size"] == 1:
        return
    passes = rise + weights.cut_edges * added_cut(graph, partition, vertex, target) <= threshold
    if passes or carries:
        count = gather_group(graph, partition, vertex)
        if count > 1 or (count and passes):
            _try_group(graph, partition, windows, weights, count, target, threshold)


@inner
def _end_sweep(
    partition: Partition, windows: PeopleWindows, schedule: Schedule, decay: float
) -> None:
    """Adjust the penalties, and even out the gaps of random districts by passing seats."""
    for index in range(len(partition.districts)):
        district = partition.districts[index]
        is_outside = _excess(windows, district["people"], district["seats"]) > 0
        penalty = district["penalty"] * (schedule.growth if is_outside else decay)
        district["penalty"] = min(schedule.max_penalty, max(schedule.min_penalty, penalty))
        other = randint(partition, len(partition.districts))
        seats = _seats_to_pass(partition, windows, index, other, 0)
        if seats and other != index:
            partition.counters[0]["excess"] -= _pair_excess(partition, windows, index, other)
            _pass_seats(partition, index, other, seats)
            partition.counters[0]["excess"] += _pair_excess(partition, windows, index, other)


@kernel
def anneal_partition(
    graph: Graph, partition: Partition, windows: PeopleWindows, weights: Weights, schedule: Schedule
) -> None:
    """Anneal a partition that has a cut edge. Its districts stay connected throughout."""
    temperature, outside = schedule.temperature, schedule.outside
    for _ in range(schedule.sweeps):
        for move in range(schedule.moves):
            _try_transfer(graph, partition, windows, weights, temperature, move % _CARRYING == 0)
        _end_sweep(partition, windows, schedule, schedule.growth**-outside)
        temperature, outside = temperature * schedule.cooling, outside * schedule.tightening
