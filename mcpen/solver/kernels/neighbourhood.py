"""A plan's whole neighbourhood under the paper's two operators: transfer and exchange."""

from mcpen.solver.kernels.arrays import NONE, Ints, Labels, Problem, State
from mcpen.solver.kernels.criteria import load, rescore
from mcpen.solver.kernels.districts import (
    can_leave,
    count_neighbours_in,
    district_of,
    is_connected,
    move,
    undo,
    undo_last,
    unit_across,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.local_archive import LocalArchive, add_plan, is_full
from mcpen.solver.kernels.masks import first_unit, has_masks
from mcpen.solver.kernels.partners import bring_partners, has_partner_beside, is_border_kept
from mcpen.solver.kernels.shapes import restore_shapes, save_shapes


@inner
def _add_neighbour(
    problem: Problem, state: State, local_archive: LocalArchive, source: int, target: int
) -> None:
    """Score the plan after the logged moves and add it, leaving the shapes as they were."""
    save_shapes(state, source, target)
    rescore(problem, state, source, target)
    add_plan(problem, state, local_archive)
    restore_shapes(state, source, target)


@inlined
def _is_first_border_into_district(problem: Problem, state: State, border: int) -> bool:
    """Check that this is the first of its unit's borders to lead into some other district."""
    unit = problem.borders[border]["unit"]
    target = district_of(state, unit_across(problem, border))
    if target == district_of(state, unit):
        return False
    if has_masks(state):
        across = state.neighbours[unit] & state.districts[target]["mask"]
        return first_unit(across) == unit_across(problem, border)
    opens = True
    for earlier in range(problem.units[unit]["first_border"], border):
        opens &= district_of(state, unit_across(problem, earlier)) != target
    return opens


@inlined
def _list_partners(
    problem: Problem, state: State, unit: int, source: int, connected: bool, partners: Ints
) -> int:
    """List the units that could go back to `source`, which `unit` has left `connected` or not."""
    count, emptied = 0, state.districts[source]["size"] == 0
    partner = state.districts[district_of(state, unit)]["head"]
    while partner != NONE:
        # Each pair would come up twice, once from each side, unless a district has one unit.
        partners[count] = partner
        count += (partner > unit) | (emptied & (partner != unit))
        partner = state.membership[partner]["next"]
    listed, count = count, 0
    for at in range(listed):
        partners[count] = partners[at]
        # To rejoin a district in pieces, a unit must border on it at least twice.
        touching = count_neighbours_in(problem, state, partners[at], source)
        count += emptied | (touching >= (1 if connected else 2))
    return count


@inlined
def _add_exchanges(
    problem: Problem,
    state: State,
    local_archive: LocalArchive,
    unit: int,
    source: int,
    connected: bool,
    partners: Ints,
) -> None:
    """Add every exchange that completes the move of `unit` out of `source`."""
    target = district_of(state, unit)
    for at in range(_list_partners(problem, state, unit, source, connected, partners)):
        if can_leave(problem, state, partners[at]):
            move(problem, state, partners[at], source)
            if connected or is_connected(problem, state, source):
                _add_neighbour(problem, state, local_archive, source, target)
            undo_last(problem, state)


@inlined
def _add_transfer_with_partners(
    problem: Problem, state: State, local_archive: LocalArchive, unit: int, target: int
) -> None:
    """Add the transfer of a unit with all that must stay together with it."""
    source = district_of(state, unit)
    move(problem, state, unit, target)
    bring_partners(problem, state, source, target)
    if state.counters[0]["moves"]:
        _add_neighbour(problem, state, local_archive, source, target)
    undo(problem, state)


@inlined
def _add_transfer_and_exchanges(
    problem: Problem, state: State, local_archive: LocalArchive, border: int, partners: Ints
) -> None:
    """Add the transfer of a unit across a border, and every exchange that begins with it."""
    unit = problem.borders[border]["unit"]
    source, target = district_of(state, unit), district_of(state, unit_across(problem, border))
    if is_border_kept(problem, state, source, target):
        return
    if has_partner_beside(problem, state, unit):
        _add_transfer_with_partners(problem, state, local_archive, unit, target)
        return
    connected = can_leave(problem, state, unit)
    move(problem, state, unit, target)
    if connected:
        _add_neighbour(problem, state, local_archive, source, target)
    _add_exchanges(problem, state, local_archive, unit, source, connected, partners)
    undo_last(problem, state)


@kernel
def explore_neighbourhoods(
    problem: Problem,
    state: State,
    local_archive: LocalArchive,
    plans: Labels,
    budget: int,
    partners: Ints,
) -> int:
    """Add each plan and all its neighbours, until `budget` evaluations are spent.

    Returns how many of the plans were explored to the end.
    """
    for row in range(len(plans)):
        load(problem, state, plans[row])
        add_plan(problem, state, local_archive)
        for border in range(len(problem.borders)):
            if _is_first_border_into_district(problem, state, border):
                _add_transfer_and_exchanges(problem, state, local_archive, border, partners)
                if is_full(local_archive) or state.counters[0]["evaluations"] > budget:
                    return row
    return len(plans)
