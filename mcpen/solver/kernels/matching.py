"""The Hungarian method, redone for just the districts that changed: the twin of `model.matching`.

Rows are the plan's districts, and columns the baseline's; the shorter side is padded.
"""

from mcpen.solver.kernels.arrays import NONE, Problem, State
from mcpen.solver.kernels.jit import inlined, inner

_INFINITY = 2**62


@inlined
def _overlap(problem: Problem, state: State, row: int, column: int) -> int:
    """Count the people that a district shares with one of the baseline; 0 in the padding."""
    if row >= problem.districts or problem.subdivisions + column >= state.overlaps.shape[1]:
        return 0
    return int(state.overlaps[row, problem.subdivisions + column])


@inlined
def _nearest_column(problem: Problem, state: State, row: int, path_length: int) -> int:
    """Relax the paths through a row that is `path_length` away. Returns the nearest open column."""
    matches, nearest = state.matches, NONE
    for column in range(len(matches)):
        match = matches[column]
        if match["closed"]:
            continue
        distance = path_length + match["price"] - _overlap(problem, state, row, column)
        if distance < match["distance"]:
            match["distance"], match["via"] = distance, row
        if nearest == NONE or match["distance"] < matches[nearest]["distance"]:
            nearest = column
    return nearest


@inlined
def _match_row(problem: Problem, state: State, start: int) -> None:
    """Match a row along a shortest augmenting path.

    Every matched row keeps a column that is its best at the current prices.
    """
    matches = state.matches
    for match in matches:
        match["distance"], match["closed"] = _INFINITY, False
    row, path_length, column = start, 0, NONE
    while row != NONE:
        column = _nearest_column(problem, state, row, path_length)
        match = matches[column]
        match["closed"], row = True, match["row"]
        if row != NONE:
            path_length = match["distance"] - match["price"] + _overlap(problem, state, row, column)
    furthest = matches[column]["distance"]
    for match in matches:
        match["price"] += (furthest - match["distance"]) * match["closed"]
    while column != NONE:
        row = matches[column]["via"]
        matches[column]["row"] = row
        matches[row]["column"], column = column, matches[row]["column"]


@inner
def people_moved(problem: Problem, state: State) -> int:
    """Count the people who leave their baseline district, under the best matching."""
    if state.overlaps.shape[1] == problem.subdivisions:
        return 0
    matches, moved = state.matches, 0
    for match in matches:
        if match["stale"] and match["column"] != NONE:
            matches[match["column"]]["row"], match["column"] = NONE, NONE
        match["stale"] = False
    for row in range(len(matches)):
        if matches[row]["column"] == NONE:
            _match_row(problem, state, row)
    for row in range(problem.districts):
        moved += state.districts[row]["people"]
        moved -= _overlap(problem, state, row, matches[row]["column"])
    return moved
