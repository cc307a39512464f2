"""Phase I's search: group a region's units for the lowest MAL, connected or not."""

from mcpen.solver.kernels.dice import below, chance, tolerance
from mcpen.solver.kernels.districts import commit, copy_labels, district_of, move, place_units, undo
from mcpen.solver.kernels.jit import inner, kernel
from mcpen.solver.kernels.layout import Labels, Problem, State
from mcpen.solver.kernels.seats import district_gap, settle_seats


@inner
def _total_gap(problem: Problem, state: State) -> int:
    settle_seats(problem, state)
    total = 0
    for index in range(problem.districts):
        total += abs(district_gap(problem, state, index))
    return total


@kernel
def balance(problem: Problem, state: State, labels: Labels, bound: int, moves: int) -> int:
    """Anneal by transfers and swaps until MAL, in ticks, meets `bound` or the moves run out.

    Leaves the best grouping in `labels`, and returns its MAL.
    """
    place_units(problem, state, labels)
    best = cost = _total_gap(problem, state)
    # Cool from a fraction of a typical unit down to a thousandth of that.
    typical = problem.units[len(labels) // 2]["people"] + 1
    temperature, cooling = 0.3 * typical * problem.nation_seats, 1e-3 ** (1 / moves)
    for _ in range(moves):
        if best <= bound:
            break
        temperature *= cooling
        unit, other = below(state, len(labels)), below(state, len(labels))
        source, target = district_of(state, unit), district_of(state, other)
        if source == target:
            continue
        move(problem, state, unit, target)
        if state.districts[source]["size"] == 0 or chance(state) < 0.7:
            move(problem, state, other, source)
        new_cost = _total_gap(problem, state)
        if new_cost - cost > tolerance(state, temperature):
            undo(problem, state)
            continue
        commit(state)
        cost = new_cost
        if cost < best:
            best = cost
            copy_labels(state, labels)
    return best
