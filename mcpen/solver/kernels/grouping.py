"""Phase I's search: group a region's units for the lowest MAL, connected or not.

The only pairs here are of units to keep apart, and the grouping to start from breaks none.
"""

from mcpen.solver.kernels.arrays import Labels, Problem, State
from mcpen.solver.kernels.districts import commit, copy_labels, district_of, move, place_units, undo
from mcpen.solver.kernels.jit import inner, kernel
from mcpen.solver.kernels.rng import metropolis_threshold, randint, uniform
from mcpen.solver.kernels.seats import district_gap, reapportion
from mcpen.solver.kernels.tallies import pairs_of


@inner
def _total_gap(problem: Problem, state: State) -> int:
    """Reapportion the seats, and compute MAL in ticks."""
    reapportion(problem, state)
    total = 0
    for index in range(problem.districts):
        total += abs(district_gap(problem, state, index))
    return total


@kernel
def anneal_grouping(problem: Problem, state: State, labels: Labels, bound: int, moves: int) -> int:
    """Anneal by transfers and exchanges until MAL, in ticks, meets `bound` or the moves run out.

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
        unit, other = randint(state, len(labels)), randint(state, len(labels))
        source, target = district_of(state, unit), district_of(state, other)
        if source == target:
            continue
        move(problem, state, unit, target)
        if state.districts[source]["size"] == 0 or uniform(state) < 0.7:
            move(problem, state, other, source)
        new_cost = _total_gap(problem, state)
        broken = state.counters[0]["broken_pairs"]
        if broken or new_cost - cost > metropolis_threshold(state, temperature):
            undo(problem, state)
            continue
        commit(state)
        cost = new_cost
        if cost < best:
            best = cost
            copy_labels(state, labels)
    return best


@kernel
def branch_and_bound(
    problem: Problem, state: State, labels: Labels, best: int, bound: int, steps: int
) -> tuple[int, bool]:
    """Try every grouping that could cost less than `best`, placing the largest units first.

    Leaves the best in `labels`. Returns its cost, and whether it is proven to be the lowest.
    """
    place_units(problem, state, labels)
    unplaced, placed, used = 0, 0, 0
    for index in range(problem.districts):
        unplaced += state.districts[index]["people"]
        state.districts[index]["people"], state.districts[index]["size"] = 0, 0
    choice = 0
    while steps and best > bound:
        # Districts are alike, so a unit may only open the first of the empty ones.
        if placed < len(labels) and choice <= min(used, problem.districts - 1):
            steps -= 1
            district, people = state.districts[choice], problem.units[placed]["people"]
            state.membership[placed]["district"] = choice
            district["people"] += people
            district["size"] += 1
            used, unplaced, placed = max(used, choice + 1), unplaced - people, placed + 1
            # At best, each person still to be placed shrinks a negative gap.
            least = _total_gap(problem, state) - unplaced * problem.nation_seats
            promising = least < best and problem.districts - used <= len(labels) - placed
            for at in pairs_of(problem, placed - 1):
                other_unit = problem.pairs[at]["other"]
                promising &= other_unit >= placed or district_of(state, other_unit) != choice
            if promising and placed == len(labels):
                best = least
                copy_labels(state, labels)
            choice = 0 if promising else problem.districts
        elif placed:
            placed -= 1
            choice, people = district_of(state, placed), problem.units[placed]["people"]
            state.districts[choice]["people"] -= people
            state.districts[choice]["size"] -= 1
            used, unplaced = used - (state.districts[choice]["size"] == 0), unplaced + people
            choice += 1
        else:
            return best, True
    return best, best <= bound
