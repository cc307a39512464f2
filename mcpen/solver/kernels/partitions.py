"""Listing every way to cut a region into connected districts, each once.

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
    across,
    borders_of,
    can_leave,
    district_of,
    flood,
    new_visit,
    place_units,
    relocate,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.local_archive import LocalArchive, is_full, offer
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
    ("whole", "?"),  # whether the rest is in one piece
    ("complete", "?"),  # whether the rest could make the districts that are left
)
FRONTIER = record(("unit", "i8"), ("listed_before", "i8"))


class EnumerationState(NamedTuple):
    """Where the listing stands. It can be put aside and taken up again."""

    labels: Labels
    steps: Records
    depth: Ints
    """One number: how many steps are open. 0 once every partition has been listed."""
    frontier: Records
    listed: Ints
    """For each unit, the last district on whose frontier it stands."""


def new_enumeration(problem: Problem) -> EnumerationState:
    units = len(problem.units)
    return EnumerationState(
        labels=np.full(units, problem.districts - 1, np.int16),
        steps=np.zeros(units + 1, STEP),
        depth=np.full(1, NONE, np.int64),
        frontier=np.zeros(len(problem.borders) + 1, FRONTIER),
        listed=np.full(units, NONE, np.int64),
    )


@inlined
def _swap(walk: EnumerationState, one: int, other: int) -> None:
    a, b = walk.frontier[one], walk.frontier[other]
    a["unit"], b["unit"] = b["unit"], a["unit"]
    a["listed_before"], b["listed_before"] = b["listed_before"], a["listed_before"]


@inlined
def _survey(problem: Problem, state: State, walk: EnumerationState, depth: int) -> None:
    """Find the pieces of the rest, and from them the choices of this step."""
    step, rest = walk.steps[depth], problem.districts - 1
    left, visit = rest - step["district"], new_visit(state)
    pieces = flooded = 0
    step["next"], step["swapped"], step["stop"] = step["start"], step["start"], step["end"]
    step["complete"], forced = False, False
    if step["whole"]:
        pieces, flooded = 1, state.districts[rest]["size"]
    for at in range(step["base"], step["base"] if step["whole"] else step["end"]):
        unit = walk.frontier[at]["unit"]
        forced |= at == step["start"] and pieces == left
        if district_of(state, unit) != rest or state.places[unit]["visit"] == visit:
            continue
        if pieces == left:
            # One piece too many: this unit cannot be passed over.
            step["stop"] = max(step["start"], at + 1)
            if forced:
                step["swapped"], step["stop"] = at, step["start"] + 1
                _swap(walk, step["start"], at)
            return
        pieces += 1
        flooded += flood(problem, state, unit, visit)
    unit = state.districts[rest]["head"]
    while flooded < state.districts[rest]["size"]:
        if state.places[unit]["visit"] != visit:
            pieces += 1
            flooded += flood(problem, state, unit, visit)
        unit = state.places[unit]["next"]
    step["whole"], step["complete"] = pieces == 1, pieces <= left <= flooded
    if flooded <= left:
        step["stop"] = step["start"]


@inner
def _take(
    problem: Problem, state: State, walk: EnumerationState, unit: int, district: int, start: int
) -> None:
    """Open a step that adds a unit to a district."""
    depth = walk.depth[0]
    step, before = walk.steps[depth], walk.steps[max(0, depth - 1)]
    end = before["end"] if depth else 0
    step["base"] = before["base"] if depth and before["district"] == district else end
    step["unit"], step["district"], step["start"], step["added"] = unit, district, start, end
    # A short walk often shows that the rest stays whole, which spares flooding it.
    step["whole"] = depth > 0 and before["whole"] and can_leave(problem, state, unit)
    relocate(problem, state, unit, district)
    walk.labels[unit] = district
    for border in borders_of(problem, unit):
        other = across(problem, border)
        if district_of(state, other) == problem.districts - 1 and walk.listed[other] != district:
            entry = walk.frontier[end]
            entry["unit"], entry["listed_before"] = other, walk.listed[other]
            walk.listed[other] = district
            end += 1
    step["end"] = end
    walk.depth[0] += 1
    _survey(problem, state, walk, depth)


@inner
def _give_back(problem: Problem, state: State, walk: EnumerationState) -> None:
    walk.depth[0] -= 1
    step = walk.steps[walk.depth[0]]
    _swap(walk, step["start"], step["swapped"])
    for at in range(step["added"], step["end"]):
        walk.listed[walk.frontier[at]["unit"]] = walk.frontier[at]["listed_before"]
    relocate(problem, state, step["unit"], problem.districts - 1)
    walk.labels[step["unit"]] = problem.districts - 1


@inner
def _start_district(problem: Problem, state: State, walk: EnumerationState, district: int) -> None:
    largest = 0
    while district_of(state, largest) != problem.districts - 1:
        largest += 1
    start = int(walk.steps[walk.depth[0] - 1]["end"]) if walk.depth[0] else 0
    _take(problem, state, walk, largest, district, start)


@inlined
def _choose(problem: Problem, state: State, walk: EnumerationState, at: int) -> None:
    """Follow the open step's choice `at`; the one at its `stop` starts the next district."""
    step = walk.steps[walk.depth[0] - 1]
    district = int(step["district"])
    if at < step["stop"]:
        _take(problem, state, walk, int(walk.frontier[at]["unit"]), district, at + 1)
    else:
        _start_district(problem, state, walk, district + 1)


@inlined
def _resume(problem: Problem, state: State, walk: EnumerationState) -> None:
    place_units(problem, state, walk.labels)
    if walk.depth[0] == NONE:
        walk.depth[0] = 0
        _start_district(problem, state, walk, int(walk.depth[0]))


@kernel
def list_partitions(
    problem: Problem, state: State, local_archive: LocalArchive, walk: EnumerationState, steps: int
) -> None:
    """Offer each partition in turn, for at most so many steps."""
    _resume(problem, state, walk)
    while walk.depth[0] and steps and not is_full(local_archive):
        step = walk.steps[walk.depth[0] - 1]
        if step["next"] < step["stop"]:
            step["next"] += 1
            _choose(problem, state, walk, step["next"] - 1)
            steps -= 1
        elif not step["complete"]:
            _give_back(problem, state, walk)
        elif step["district"] < problem.districts - 2:
            step["complete"] = False
            _choose(problem, state, walk, int(step["stop"]))
            steps -= 1
        else:
            step["complete"] = False
            score_afresh(problem, state)
            offer(problem, state, local_archive)


@kernel
def estimate_steps(
    problem: Problem, state: State, walk: EnumerationState, probes: int, enough: float
) -> float:
    """Knuth's estimate of the steps that listing takes, from random paths through them.

    It stops as soon as the estimate is sure to pass `enough`.
    """
    _resume(problem, state, walk)
    total = 0.0
    for _ in range(probes):
        weight = 1.0 / probes
        while total <= enough:
            total += weight
            step = walk.steps[walk.depth[0] - 1]
            at, end = int(step["start"]), step["stop"]
            end += step["complete"] and step["district"] < problem.districts - 2
            if at == end:
                break
            # Earlier choices bar less and so hide more steps: follow each half as often as the
            # last.
            while at < end - 1:
                weight *= 2
                if uniform(state) < 0.5:
                    break
                at += 1
            _choose(problem, state, walk, at)
        while walk.depth[0] > 1:
            _give_back(problem, state, walk)
    return total
