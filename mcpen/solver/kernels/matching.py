"""The fast twin of `model.matching`: the Hungarian method, for just the districts that changed.

Rows are the plan's districts, and columns the baseline's; the shorter side is padded.
"""

from mcpen.solver.kernels.arrays import NONE, Problem, State
from mcpen.solver.kernels.jit import inlined, inner

_FAR = 2**62


@inlined
def _shared(problem: Problem, state: State, row: int, column: int) -> int:
    if row >= problem.districts or problem.subdivisions + column >= state.shares.shape[1]:
        return 0
    return int(state.shares[row, problem.subdivisions + column])


@inlined
def _nearest_column(problem: Problem, state: State, row: int, reach: int) -> int:
    """Offer paths through a row that lies `reach` away. Returns the nearest open column."""
    matches, nearest = state.matches, NONE
    for column in range(len(matches)):
        own = matches[column]
        if own["closed"]:
            continue
        distance = reach + own["price"] - _shared(problem, state, row, column)
        if distance < own["distance"]:
            own["distance"], own["via"] = distance, row
        if nearest == NONE or own["distance"] < matches[nearest]["distance"]:
            nearest = column
    return nearest


@inlined
def _match_row(problem: Problem, state: State, start: int) -> None:
    """Find the row a column along a shortest path. Each row keeps its best column at its price."""
    matches = state.matches
    for own in matches:
        own["distance"], own["closed"] = _FAR, False
    row, reach, column = start, 0, NONE
    while row != NONE:
        column = _nearest_column(problem, state, row, reach)
        own = matches[column]
        own["closed"], row = True, own["row"]
        if row != NONE:
            reach = own["distance"] - own["price"] + _shared(problem, state, row, column)
    furthest = matches[column]["distance"]
    for own in matches:
        own["price"] += (furthest - own["distance"]) * own["closed"]
    while column != NONE:
        row = matches[column]["via"]
        matches[column]["row"] = row
        matches[row]["column"], column = column, matches[row]["column"]


@inner
def people_moved(problem: Problem, state: State) -> int:
    if state.shares.shape[1] == problem.subdivisions:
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
        moved -= _shared(problem, state, row, matches[row]["column"])
    return moved
