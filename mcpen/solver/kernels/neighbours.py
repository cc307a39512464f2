"""A plan's whole neighbourhood under the paper's two operators: transfer and exchange."""

from mcpen.solver.kernels.arrays import NONE, Ints, Labels, Problem, State
from mcpen.solver.kernels.criteria import load, rescore
from mcpen.solver.kernels.districts import (
    across,
    can_leave,
    contacts,
    district_of,
    is_connected,
    move,
    undo_last,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.local_archive import LocalArchive, is_full, offer
from mcpen.solver.kernels.shapes import restore_shapes, save_shapes


@inner
def _try(
    problem: Problem, state: State, local_archive: LocalArchive, source: int, target: int
) -> None:
    save_shapes(state, source, target)
    rescore(problem, state, source, target)
    offer(problem, state, local_archive)
    restore_shapes(state, source, target)


@inlined
def _opens_district(problem: Problem, state: State, border: int) -> bool:
    """Whether this is the first of its unit's borders to lead into some other district."""
    unit = problem.borders[border]["unit"]
    target = district_of(state, across(problem, border))
    if target == district_of(state, unit):
        return False
    opens = True
    for earlier in range(problem.units[unit]["first_border"], border):
        opens &= district_of(state, across(problem, earlier)) != target
    return opens


@inlined
def _list_partners(
    problem: Problem, state: State, unit: int, source: int, whole: bool, partners: Ints
) -> int:
    """List the units that could go back to `source`, which `unit` has left `whole` or not."""
    count, emptied = 0, state.districts[source]["size"] == 0
    partner = state.districts[district_of(state, unit)]["head"]
    while partner != NONE:
        # Each pair would come up twice, once from each side, unless a district has one unit.
        partners[count] = partner
        count += (partner > unit) | (emptied & (partner != unit))
        partner = state.places[partner]["next"]
    listed, count = count, 0
    for at in range(listed):
        partners[count] = partners[at]
        count += emptied | (contacts(problem, state, partners[at], source) > 1 - whole)
    return count


@inlined
def _cross(
    problem: Problem, state: State, local_archive: LocalArchive, border: int, partners: Ints
) -> None:
    """Offer the transfer of a unit across a border, and every exchange that begins with it."""
    unit = problem.borders[border]["unit"]
    source, target = district_of(state, unit), district_of(state, across(problem, border))
    whole = can_leave(problem, state, unit)
    move(problem, state, unit, target)
    if whole:
        _try(problem, state, local_archive, source, target)
    for at in range(_list_partners(problem, state, unit, source, whole, partners)):
        if can_leave(problem, state, partners[at]):
            move(problem, state, partners[at], source)
            if whole or is_connected(problem, state, source):
                _try(problem, state, local_archive, source, target)
            undo_last(problem, state)
    undo_last(problem, state)


@kernel
def explore(
    problem: Problem,
    state: State,
    local_archive: LocalArchive,
    plans: Labels,
    budget: int,
    partners: Ints,
) -> int:
    """Offer each plan and all its neighbours, until `budget` evaluations are spent.

    Returns how many of the plans were explored to the end.
    """
    for row in range(len(plans)):
        load(problem, state, plans[row])
        offer(problem, state, local_archive)
        for border in range(len(problem.borders)):
            if _opens_district(problem, state, border):
                _cross(problem, state, local_archive, border, partners)
                if is_full(local_archive) or state.tally[0]["evaluations"] > budget:
                    return row
    return len(plans)
