"""Moving as one the units that must stay together, such as a whole county.

A unit's *partners* are the other ends of its `together` pairs.
"""

from mcpen.solver.kernels.arrays import NONE, Problem, State
from mcpen.solver.kernels.districts import district_of, flood_fill, move, new_visit, undo
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.tallies import pairs_of


@inlined
def is_border_kept(problem: Problem, state: State, one: int, other: int) -> bool:
    """Check whether either district is a kept one, in a plan that has no pair left to mend."""
    if not len(problem.pairs) or state.counters[0]["broken_pairs"]:
        return False
    return bool(state.districts[one]["kept_seats"] | state.districts[other]["kept_seats"])


@inlined
def has_partner_beside(problem: Problem, state: State, unit: int) -> bool:
    """Check whether the unit's district holds one of its partners."""
    if len(problem.pairs):
        for at in pairs_of(problem, unit):
            pair = problem.pairs[at]
            if pair["together"] and district_of(state, pair["other"]) == district_of(state, unit):
                return True
    return False


@inlined
def _move_partners(problem: Problem, state: State, one: int, other: int) -> None:
    """Move the partners of each logged unit after it, then theirs. None follows twice."""
    visit, done = new_visit(state), 0
    while done < state.counters[0]["moves"]:
        unit = state.undo_log[done]["unit"]
        state.membership[unit]["visit"], target = visit, district_of(state, unit)
        for at in pairs_of(problem, unit):
            pair = problem.pairs[at]
            member = state.membership[pair["other"]]
            left_behind = pair["together"] and member["district"] == one + other - target
            if left_behind and member["visit"] != visit:
                member["visit"] = visit
                move(problem, state, pair["other"], target)
        done += 1


@inner
def _give_up_pieces(problem: Problem, state: State, source: int, target: int) -> None:
    """Move all but the largest connected piece of one district to another."""
    district, visit = state.districts[source], new_visit(state)
    unit, unseen, largest, most = district["head"], district["size"], NONE, 0
    while unseen > most:
        if state.membership[unit]["visit"] != visit:
            size = flood_fill(problem, state, unit, visit)
            unseen, largest, most = unseen - size, unit if size > most else largest, max(size, most)
        unit = state.membership[unit]["next"]
    if most == district["size"]:
        return
    unit, visit = district["head"], new_visit(state)
    flood_fill(problem, state, largest, visit)
    while unit != NONE:
        following = state.membership[unit]["next"]
        if state.membership[unit]["visit"] != visit:
            move(problem, state, unit, target)
        unit = following


@inner
def bring_partners(problem: Problem, state: State, one: int, other: int) -> None:
    """Complete the logged moves between two neighbouring districts, so that partners stay together.

    If any partner moves, both districts end up connected: a piece that is cut off from one borders
    on the other, and joins it. If that would leave one empty, every move is taken back.
    """
    moves = state.counters[0]["moves"]
    _move_partners(problem, state, one, other)
    if state.counters[0]["moves"] == moves:
        return
    if state.districts[one]["size"] and state.districts[other]["size"]:
        _give_up_pieces(problem, state, one, other)
        _give_up_pieces(problem, state, other, one)
    else:
        undo(problem, state)
