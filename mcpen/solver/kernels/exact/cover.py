"""Depth-first search for exact covers, branching on the unit with the fewest columns.

Each node keeps the columns that still fit, in order of reduced cost. The sum of a cover's reduced
costs may not pass a budget that follows from the ceilings, which cuts most of each list off.
"""

import math
from typing import NamedTuple

from mcpen.solver.kernels.arrays import Floats, Ints, Records, record
from mcpen.solver.kernels.exact.measures import least_g
from mcpen.solver.kernels.exact.pricing import ColumnArrays
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.masks import first_unit

# How the costs of a cover's columns make its value. With ROOTS it comes from their largest units
# instead, and a column's cost is a bound on any cover that has it.
SUM, HIGHEST, LOWEST, SPAN, ROOTS = range(5)

COVER_OBJECTIVE = record(
    ("fold", "i8"),
    ("sign", "i8"),  # of SPAN and ROOTS; other costs bear their sign already
    ("whole", "?"),
    ("tracked", "?"),  # whether the front is over it
    ("ceiling", "f8"),
    ("cheapest", "f8"),  # the lowest cost of any column
    ("price", "i8"),
)
COVER_NODE = record(
    ("rest", "i8"),  # the units still to cover; the next five are of what has been chosen
    ("roots", "i8"),
    ("seats", "i8"),
    ("matches", "i8"),
    ("gap", "i8"),
    ("reduced", "i8"),
    ("start", "i8"),  # its columns are candidates[start:end]
    ("end", "i8"),
    ("next", "i8"),
    ("branch", "i8"),  # the bit of the unit that it branches on
    ("chosen", "i8"),
)
CANDIDATE = record(("mask", "i8"), ("reduced", "i8"), ("column", "i8"))
COVER_PROGRESS = record(("depth", "i8"), ("budget", "i8"), ("found", "i8"), ("steps", "i8"))
_NODE_STEPS, _KEPT_STEPS = 80, 8  # against 1 for looking at a column


class CoverProblem(NamedTuple):
    """The columns in order of reduced cost, and what a cover must meet."""

    columns: ColumnArrays
    gaps: Ints
    people: Ints
    """Two rows: each unit's people, and the same negated."""
    districts: int
    seats: int
    gap: int
    """The region's, which those of a cover add up to."""
    limits: Ints
    """The fewest and most seats of any column, then the lowest and highest gap."""
    mal: int
    """Which objective is the lowest MAL, or -1."""
    single: bool
    """Whether just one objective is tracked, so that each cover found lowers its ceiling."""


class CoverState(NamedTuple):
    """Where a search stands, and the covers that nothing found so far beats."""

    objectives: Records
    nodes: Records
    candidates: Records
    values: Floats
    """For each depth, the objectives' folds over the columns chosen above it."""
    probe: Floats
    counts: Ints
    totals: Floats
    front: Floats
    covers: Ints
    progress: Records
    """One record. The depth is -1 once the search is complete."""


@inlined
def _chosen_cost(problem: CoverProblem, state: CoverState, depth: int, objective: int) -> float:
    return float(problem.columns.costs[state.nodes[depth]["chosen"], objective])


@inlined
def _least_value(problem: CoverProblem, state: CoverState, depth: int, at: int) -> float:
    """Bound an objective over all covers below a node. At a leaf this is its value."""
    objective, value = state.objectives[at], float(state.values[depth, at])
    left = problem.districts - depth
    if at == problem.mal:
        return float(value + abs(problem.gap - state.nodes[depth]["gap"]))
    if objective["fold"] == SUM:
        return float(value + left * objective["cheapest"])
    if objective["fold"] == HIGHEST:
        return value
    if objective["fold"] == LOWEST:
        return min(value, float(objective["cheapest"])) if left else value
    if objective["fold"] == SPAN:
        return value if objective["sign"] > 0 else -math.inf if left else -value
    node, people = state.nodes[depth], problem.people[int(objective["sign"] < 0)]
    state.progress[0]["steps"] += _NODE_STEPS
    return least_g(people, node["roots"], node["rest"], problem.districts, state.totals)


@inlined
def _fold_in(problem: CoverProblem, state: CoverState, depth: int, at: int) -> float:
    """Give an objective's fold once the column chosen at this depth is added."""
    fold, value = state.objectives[at]["fold"], float(state.values[depth, at])
    cost = _chosen_cost(problem, state, depth, at)
    if fold == SUM:
        return value + cost
    if fold in (HIGHEST, LOWEST):
        return cost if not depth else max(value, cost) if fold == HIGHEST else min(value, cost)
    for earlier in range(depth if fold == SPAN else 0):
        value = max(value, abs(cost - _chosen_cost(problem, state, earlier, at)))
    return value


@inlined
def _no_worse(state: CoverState, one: Floats, other: Floats) -> bool:
    holds = True
    for at in range(len(state.objectives)):
        holds &= one[at] <= other[at] or not state.objectives[at]["tracked"]
    return holds


@inner
def _is_promising(problem: CoverProblem, state: CoverState, depth: int) -> bool:
    """Tell whether a cover below the node may keep the ceilings and join the front."""
    for at in range(len(state.objectives)):
        state.probe[at] = _least_value(problem, state, depth, at)
        if state.probe[at] > state.objectives[at]["ceiling"]:
            return False
    state.progress[0]["steps"] += 2 * state.progress[0]["found"]
    for row in range(state.progress[0]["found"]):
        if _no_worse(state, state.front[row], state.probe):
            return False
    return True


@inner
def _keep_cover(problem: CoverProblem, state: CoverState) -> None:
    """Add the leaf's cover to the front, and drop those that it beats."""
    progress, kept = state.progress[0], 0
    for row in range(progress["found"]):
        if not _no_worse(state, state.probe, state.front[row]):
            for at in range(len(state.objectives)):
                state.front[kept, at] = state.front[row, at]
            for depth in range(problem.districts):
                state.covers[kept, depth] = state.covers[row, depth]
            kept += 1
    for depth in range(problem.districts):
        state.covers[kept, depth] = state.nodes[depth]["chosen"]
    for at in range(len(state.objectives)):
        objective, state.front[kept, at] = state.objectives[at], state.probe[at]
        if problem.single and objective["tracked"] and objective["whole"]:
            if objective["price"]:
                lowered = int(objective["ceiling"] - state.probe[at]) + 1
                progress["budget"] -= objective["price"] * lowered
            objective["ceiling"] = state.probe[at] - 1
    progress["found"] = kept + 1


@inlined
def _gap_window(problem: CoverProblem, state: CoverState, depth: int) -> tuple[float, float]:
    """Give the gaps that the next district can have, if the others are to make up the rest."""
    rest, others = problem.gap - state.nodes[depth]["gap"], problem.districts - depth - 1
    low, high = float(rest - others * problem.limits[3]), float(rest - others * problem.limits[2])
    if problem.mal >= 0:
        room = state.objectives[problem.mal]["ceiling"] - state.values[depth, problem.mal]
        low, high = max(low, (rest - room) / 2), min(high, (rest + room) / 2)
    return low, high


@inner
def _gather_columns(
    problem: CoverProblem, state: CoverState, depth: int, start: int, end: int
) -> None:
    """Keep for a node those of candidates[start:end] that fit it, and count them by unit."""
    node, columns, progress = state.nodes[depth], problem.columns, state.progress[0]
    seats, others = problem.seats - node["seats"], problem.districts - depth - 1
    fewest, most = seats - others * problem.limits[1], seats - others * problem.limits[0]
    low, high = _gap_window(problem, state, depth)
    covered, budget, kept, at = ~node["rest"], progress["budget"] - node["reduced"], end, start
    for unit in range(len(state.counts)):
        state.counts[unit] = 0
    while at < end and state.candidates[at]["reduced"] <= budget:
        mask, column, at = state.candidates[at]["mask"], state.candidates[at]["column"], at + 1
        if mask & covered or (not others and mask != node["rest"]):
            continue
        progress["steps"] += _KEPT_STEPS
        fits = low <= problem.gaps[column] <= high and fewest <= columns.seats[column] <= most
        if fits and not columns.matches[column] & node["matches"]:
            state.candidates[kept] = state.candidates[at - 1]
            kept += 1
            while mask:
                state.counts[first_unit(mask)] += 1
                mask &= mask - 1
    node["start"], node["next"], node["end"] = end, end, kept
    progress["steps"] += at - start + _NODE_STEPS


@inner
def _open_node(problem: CoverProblem, state: CoverState, depth: int, start: int, end: int) -> None:
    """Descend to a node, unless one of its units has no column left."""
    _gather_columns(problem, state, depth, start, end)
    left = state.nodes[depth]["rest"]
    rarest = first_unit(left)
    while left:
        if state.counts[first_unit(left)] < state.counts[rarest]:
            rarest = first_unit(left)
        left &= left - 1
    if state.counts[rarest]:
        state.nodes[depth]["branch"], state.progress[0]["depth"] = 1 << rarest, depth


@inlined
def _choose(problem: CoverProblem, state: CoverState, depth: int, at: int) -> None:
    """Add a candidate to the cover, and follow that choice if it can lead anywhere."""
    node, child, candidate = state.nodes[depth], state.nodes[depth + 1], state.candidates[at]
    column = node["chosen"] = candidate["column"]
    child["rest"] = node["rest"] & ~candidate["mask"]
    child["roots"] = node["roots"] | (candidate["mask"] & -candidate["mask"])
    child["seats"] = node["seats"] + problem.columns.seats[column]
    child["matches"] = node["matches"] | problem.columns.matches[column]
    child["gap"] = node["gap"] + problem.gaps[column]
    child["reduced"] = node["reduced"] + candidate["reduced"]
    for objective in range(len(state.objectives)):
        state.values[depth + 1, objective] = _fold_in(problem, state, depth, objective)
    state.progress[0]["steps"] += _KEPT_STEPS
    is_leaf = depth + 1 == problem.districts
    if is_leaf == (child["rest"] == 0) and _is_promising(problem, state, depth + 1):
        if is_leaf:
            _keep_cover(problem, state)
        else:
            _open_node(problem, state, depth + 1, node["start"], node["end"])


@kernel
def search_covers(problem: CoverProblem, state: CoverState, steps: int) -> int:
    """Go on searching until the steps run out or the front is full. Returns the steps taken."""
    progress = state.progress[0]
    progress["steps"] = 0
    if not state.nodes[0]["end"]:
        _open_node(problem, state, 0, 0, len(problem.gaps))
    while progress["depth"] >= 0 and progress["steps"] < steps:
        if progress["found"] == len(state.front):
            break
        node = state.nodes[progress["depth"]]
        at, budget = node["next"], progress["budget"] - node["reduced"]
        while at < node["end"] and not state.candidates[at]["mask"] & node["branch"]:
            at += 1
        if at == node["end"] or state.candidates[at]["reduced"] > budget:
            progress["depth"] -= 1
        else:
            node["next"] = at + 1
            _choose(problem, state, progress["depth"], at)
    return int(progress["steps"])
