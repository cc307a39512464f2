"""Enumerating every way to cut a region into connected districts, each once.

All units start in the last district, the *rest*. Each other district in turn starts from the
largest unit of the rest and grows across a frontier. A frontier unit that is passed over is
*barred*: it stays in the rest. Growth stops where the barred units already lie in more pieces
of the rest than there are districts left.
"""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Ints, Labels, Problem, Records, State, record
from mcpen.solver.kernels.criteria import score_afresh
from mcpen.solver.kernels.districts import (
    borders_of,
    can_leave,
    district_of,
    flood_fill,
    new_visit,
    place_units,
    reassign,
    unit_across,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.local_archive import LocalArchive, add_plan, is_full
from mcpen.solver.kernels.rng import uniform

# One unit taken. Its choices are frontier[next:stop], then, if `complete`, the next district.
STEP = record(
    ("unit", "i8"),
    ("district", "i8"),
    ("base", "i8"),  # the district's frontier is frontier[base:end]
    ("start", "i8"),  # what lies before this is taken or barred
    ("added", "i8"),  # what lies from this on, this step added
    ("end", "i8"),
    ("next", "i8"),
    ("stop", "i8"),
    ("swapped", "i8"),  # the position that traded places with `start`
    ("rest_connected", "?"),  # whether the rest is in one piece
    ("complete", "?"),  # whether the rest could make the districts that are left
)
FRONTIER = record(("unit", "i8"), ("listed_before", "i8"))


class EnumerationState(NamedTuple):
    """The stack of an enumeration, which can be put aside and taken up again."""

    labels: Labels
    steps: Records
    depth: Ints
    """One number: how many steps are open. 0 once every partition has been enumerated."""
    frontier: Records
    listed: Ints
    """For each unit, the last district on whose frontier it stands."""


class Contraction(NamedTuple):
    """The graph that is enumerated: the region's, with units that stay together as one vertex."""

    problem: Problem
    state: State
    vertices: Ints
    """The vertex of each unit. Empty if the problem and state are the region's own."""
    labels: Labels
    """Scratch space for the districts of the region's units."""


def new_enumeration(problem: Problem) -> EnumerationState:
    """Allocate the state of an enumeration that has not begun."""
    units = len(problem.units)
    return EnumerationState(
        labels=np.full(units, problem.districts - 1, np.int16),
        steps=np.zeros(units + 1, STEP),
        depth=np.full(1, NONE, np.int64),
        frontier=np.zeros(len(problem.borders) + 1, FRONTIER),
        listed=np.full(units, NONE, np.int64),
    )


@inlined
def _swap(enumeration: EnumerationState, one: int, other: int) -> None:
    a, b = enumeration.frontier[one], enumeration.frontier[other]
    a["unit"], b["unit"] = b["unit"], a["unit"]
    a["listed_before"], b["listed_before"] = b["listed_before"], a["listed_before"]


@inlined
def _find_choices(
    problem: Problem, state: State, enumeration: EnumerationState, depth: int
) -> None:
    """Find the pieces of the rest, and from them the choices of this step."""
    step, rest = enumeration.steps[depth], problem.districts - 1
    left, visit = rest - step["district"], new_visit(state)
    pieces = flooded = 0
    step["next"], step["swapped"], step["stop"] = step["start"], step["start"], step["end"]
    step["complete"], forced = False, False
    if step["rest_connected"]:
        pieces, flooded = 1, state.districts[rest]["size"]
    for at in range(step["base"], step["base"] if step["rest_connected"] else step["end"]):
        unit = enumeration.frontier[at]["unit"]
        forced |= at == step["start"] and pieces == left
        if district_of(state, unit) != rest or state.membership[unit]["visit"] == visit:
            continue
        if pieces == left:
            # One piece too many: this unit cannot be passed over.
            step["stop"] = max(step["start"], at + 1)
            if forced:
                step["swapped"], step["stop"] = at, step["start"] + 1
                _swap(enumeration, step["start"], at)
            return
        pieces += 1
        flooded += flood_fill(problem, state, unit, visit)
    unit = state.districts[rest]["head"]
    while flooded < state.districts[rest]["size"]:
        if state.membership[unit]["visit"] != visit:
            pieces += 1
            flooded += flood_fill(problem, state, unit, visit)
        unit = state.membership[unit]["next"]
    step["rest_connected"], step["complete"] = pieces == 1, pieces <= left <= flooded
    if flooded <= left:
        step["stop"] = step["start"]


@inner
def _push_step(
    problem: Problem,
    state: State,
    enumeration: EnumerationState,
    unit: int,
    district: int,
    start: int,
) -> None:
    """Open a step that adds a unit to a district."""
    depth = enumeration.depth[0]
    step, before = enumeration.steps[depth], enumeration.steps[max(0, depth - 1)]
    end = before["end"] if depth else 0
    step["base"] = before["base"] if depth and before["district"] == district else end
    step["unit"], step["district"], step["start"], step["added"] = unit, district, start, end
    # A short search often shows that the rest stays whole, which spares flooding it.
    step["rest_connected"] = (
        depth > 0 and before["rest_connected"] and can_leave(problem, state, unit)
    )
    reassign(problem, state, unit, district)
    enumeration.labels[unit] = district
    for border in borders_of(problem, unit):
        other = unit_across(problem, border)
        in_rest = district_of(state, other) == problem.districts - 1
        if in_rest and enumeration.listed[other] != district:
            entry = enumeration.frontier[end]
            entry["unit"], entry["listed_before"] = other, enumeration.listed[other]
            enumeration.listed[other] = district
            end += 1
    step["end"] = end
    enumeration.depth[0] += 1
    _find_choices(problem, state, enumeration, depth)


@inner
def _pop_step(problem: Problem, state: State, enumeration: EnumerationState) -> None:
    """Close the open step, and give its unit back to the rest."""
    enumeration.depth[0] -= 1
    step = enumeration.steps[enumeration.depth[0]]
    _swap(enumeration, step["start"], step["swapped"])
    for at in range(step["added"], step["end"]):
        entry = enumeration.frontier[at]
        enumeration.listed[entry["unit"]] = entry["listed_before"]
    reassign(problem, state, step["unit"], problem.districts - 1)
    enumeration.labels[step["unit"]] = problem.districts - 1


@inner
def _start_district(
    problem: Problem, state: State, enumeration: EnumerationState, district: int
) -> None:
    """Start a district from the largest unit of the rest."""
    largest = 0
    while district_of(state, largest) != problem.districts - 1:
        largest += 1
    start = int(enumeration.steps[enumeration.depth[0] - 1]["end"]) if enumeration.depth[0] else 0
    _push_step(problem, state, enumeration, largest, district, start)


@inlined
def _choose(problem: Problem, state: State, enumeration: EnumerationState, at: int) -> None:
    """Follow the open step's choice `at`; the one at its `stop` starts the next district."""
    step = enumeration.steps[enumeration.depth[0] - 1]
    district = int(step["district"])
    if at < step["stop"]:
        unit = int(enumeration.frontier[at]["unit"])
        _push_step(problem, state, enumeration, unit, district, at + 1)
    else:
        _start_district(problem, state, enumeration, district + 1)


@inlined
def _resume(problem: Problem, state: State, enumeration: EnumerationState) -> None:
    """Set the state to the enumeration's partial plan, taking the first step if none was taken."""
    place_units(problem, state, enumeration.labels)
    if enumeration.depth[0] == NONE:
        enumeration.depth[0] = 0
        _start_district(problem, state, enumeration, int(enumeration.depth[0]))


@inlined
def _score_partition(problem: Problem, state: State, contraction: Contraction) -> None:
    """Score the plan that the contraction's partition stands for."""
    if len(contraction.vertices):
        for unit in range(len(contraction.vertices)):
            contraction.labels[unit] = district_of(contraction.state, contraction.vertices[unit])
        place_units(problem, state, contraction.labels)
    score_afresh(problem, state)


@kernel
def enumerate_partitions(
    problem: Problem,
    state: State,
    local_archive: LocalArchive,
    contraction: Contraction,
    enumeration: EnumerationState,
    steps: int,
) -> None:
    """Add each partition of the contraction in turn to the archive, for at most so many steps."""
    graph, partition = contraction.problem, contraction.state
    _resume(graph, partition, enumeration)
    while enumeration.depth[0] and steps and not is_full(local_archive):
        step = enumeration.steps[enumeration.depth[0] - 1]
        if step["next"] < step["stop"]:
            step["next"] += 1
            _choose(graph, partition, enumeration, step["next"] - 1)
            steps -= 1
        elif not step["complete"]:
            _pop_step(graph, partition, enumeration)
        elif step["district"] < problem.districts - 2:
            step["complete"] = False
            _choose(graph, partition, enumeration, int(step["stop"]))
            steps -= 1
        else:
            step["complete"] = False
            _score_partition(problem, state, contraction)
            add_plan(problem, state, local_archive)


@kernel
def estimate_steps(
    problem: Problem, state: State, enumeration: EnumerationState, probes: int, enough: float
) -> float:
    """Estimate the steps of the whole enumeration by Knuth's method, from random paths.

    It stops as soon as the estimate is sure to pass `enough`.
    """
    _resume(problem, state, enumeration)
    total = 0.0
    for _ in range(probes):
        weight = 1.0 / probes
        while total <= enough:
            total += weight
            step = enumeration.steps[enumeration.depth[0] - 1]
            at, end = int(step["start"]), step["stop"]
            end += step["complete"] and step["district"] < problem.districts - 2
            if at == end:
                break
            # Earlier choices bar less and hide more steps, so each is twice as likely as the next.
            while at < end - 1:
                weight *= 2
                if uniform(state) < 0.5:
                    break
                at += 1
            _choose(problem, state, enumeration, at)
        while enumeration.depth[0] > 1:
            _pop_step(problem, state, enumeration)
    return total
