"""A query's objectives: criteria in either direction, and distances from other plans."""

from typing import NamedTuple

from mcpen.solver.kernels.arrays import (
    MINORITY,
    NONE,
    Floats,
    Ints,
    Labels,
    Problem,
    Records,
    State,
    record,
)
from mcpen.solver.kernels.criteria import excess, load
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.matching import people_moved

OBJECTIVE = record(
    ("criterion", "i8"),
    ("direction", "i8"),  # 1 towards the criterion's good end, -1 towards its bad end
    ("baseline", "i8"),  # which of the `Baselines` it is the distance from, or NONE
    ("limit", "f8"),  # a plan over this is no answer
    ("step", "f8"),  # how much one move tends to change it
)
_BROKEN_PAIR = 10
"""In steps of shortfall."""


class Baselines(NamedTuple):
    """Plans that distances are measured from. Each array has a row for each of them."""

    origins: Ints
    """For each unit, the column of `overlaps` that it counts in."""
    weights: Ints
    offsets: Ints
    """The total weight, less the region's people."""
    overlaps: Ints
    """As in `State`, but by weight."""
    matches: Records


@inlined
def _tally(baselines: Baselines, unit: int, district: int, sign: int) -> None:
    """Add a unit to a district's overlaps, or with a sign of -1 take it off them."""
    for row in range(len(baselines.offsets)):
        weight = sign * baselines.weights[row, unit]
        baselines.overlaps[row, district, baselines.origins[row, unit]] += weight
        baselines.matches[row, district]["stale"] = True


@inlined
def follow_moves(state: State, baselines: Baselines, one: int, other: int, sign: int) -> None:
    """Apply the logged moves between two districts to the overlaps; with -1, take them back."""
    for at in range(state.counters[0]["moves"] if len(baselines.offsets) else 0):
        entry = state.undo_log[at]
        _tally(baselines, entry["unit"], entry["source"], -sign)
        _tally(baselines, entry["unit"], one + other - entry["source"], sign)


@inner
def load_with_baselines(
    problem: Problem, state: State, baselines: Baselines, labels: Labels
) -> None:
    """Set the state and the overlaps to the plan in `labels`."""
    load(problem, state, labels)
    for row in range(len(baselines.offsets)):
        for district in range(problem.districts):
            for column in range(baselines.overlaps.shape[2]):
                baselines.overlaps[row, district, column] = 0
    for unit in range(len(labels)):
        _tally(baselines, unit, labels[unit], 1)


@inner
def _distance(problem: Problem, state: State, baselines: Baselines, row: int) -> int:
    """Weigh the units that leave their district of a baseline, under the best matching."""
    weighed = State(
        state.membership,
        state.districts,
        state.shapes,
        baselines.overlaps[row],
        baselines.matches[row],
        state.ticks,
        state.undo_log,
        state.queue,
        state.counters,
        state.neighbours,
        state.known_shapes,
    )
    return int(people_moved(problem, weighed) + baselines.offsets[row])


@inlined
def measure(
    problem: Problem, state: State, baselines: Baselines, objectives: Records, values: Floats
) -> None:
    """Fill `values` with the signed ticks of the plan that has just been scored."""
    for at in range(len(objectives)):
        objective = objectives[at]
        if objective["baseline"] == NONE:
            values[at] = objective["direction"] * state.ticks[objective["criterion"]]
        else:
            values[at] = _distance(problem, state, baselines, objective["baseline"])


@inlined
def overshoot(
    problem: Problem, state: State, objectives: Records, at: int, value: float, ceiling: float
) -> float:
    """Measure how far an objective's value is over a ceiling, as `excess` does where it can."""
    if value <= ceiling:
        return 0.0
    if objectives[at]["direction"] > 0 and objectives[at]["baseline"] == NONE:
        return excess(problem, state, objectives[at]["criterion"], ceiling)
    return value - ceiling


@inlined
def smoothed(state: State, objectives: Records, at: int, value: float) -> float:
    """Credit a value with progress towards its next jump, where the criterion tracks that."""
    if objectives[at]["criterion"] == MINORITY:
        return float(value - objectives[at]["direction"] * state.counters[0]["minority_progress"])
    return value


@inlined
def shortfall(state: State, objectives: Records, values: Floats) -> float:
    """Measure how far the plan is from keeping the pairs and the limits, in steps."""
    total = float(_BROKEN_PAIR * state.counters[0]["broken_pairs"])
    for at in range(len(objectives)):
        total += max(0.0, values[at] - objectives[at]["limit"]) / objectives[at]["step"]
    return total


@kernel
def measure_plans(
    problem: Problem,
    state: State,
    baselines: Baselines,
    objectives: Records,
    plans: Labels,
    values: Floats,
    shortfalls: Floats,
) -> None:
    """Fill a row of `values`, and a shortfall, for each plan."""
    for row in range(len(plans)):
        load_with_baselines(problem, state, baselines, plans[row])
        measure(problem, state, baselines, objectives, values[row])
        shortfalls[row] = shortfall(state, objectives, values[row])
