"""Moving units between districts, and checking contiguity.

Each district's list, mask, size and people always agree with its units' membership. Seats and
shapes lag behind until the plan is scored.
"""

from mcpen.solver.kernels.arrays import CUT_EDGES, NONE, Labels, Problem, State
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.masks import are_connected, has_masks, unit_count, unit_mask
from mcpen.solver.kernels.tallies import move_tallies, start_tallies


@inlined
def district_of(state: State, unit: int) -> int:
    return int(state.membership[unit]["district"])


@inlined
def borders_of(problem: Problem, unit: int) -> range:
    """Give the positions of a unit's borders in `problem.borders`."""
    return range(problem.units[unit]["first_border"], problem.units[unit]["end_border"])


@inlined
def unit_across(problem: Problem, border: int) -> int:
    """Give the unit on the far side of a border."""
    return int(problem.borders[border]["neighbour"])


@inlined
def _link(problem: Problem, state: State, unit: int, target: int) -> None:
    """Put a unit at the head of a district's list."""
    member, district = state.membership[unit], state.districts[target]
    member["district"], member["next"], member["previous"] = target, district["head"], NONE
    if district["head"] != NONE:
        state.membership[district["head"]]["previous"] = unit
    district["head"] = unit
    district["mask"] ^= unit_mask(unit)
    district["size"] += 1
    district["people"] += problem.units[unit]["people"]


@inlined
def _unlink(problem: Problem, state: State, unit: int) -> None:
    """Take a unit out of its district's list."""
    member = state.membership[unit]
    district = state.districts[member["district"]]
    if member["previous"] == NONE:
        district["head"] = member["next"]
    else:
        state.membership[member["previous"]]["next"] = member["next"]
    if member["next"] != NONE:
        state.membership[member["next"]]["previous"] = member["previous"]
    district["mask"] ^= unit_mask(unit)
    district["size"] -= 1
    district["people"] -= problem.units[unit]["people"]


@inner
def place_units(problem: Problem, state: State, labels: Labels) -> None:
    """Assign every unit as in `labels`. Shapes are not measured, and seats only add up."""
    spare = problem.seats - problem.districts * problem.min_seats
    for index in range(problem.districts):
        district = state.districts[index]
        extra = (spare + index) // problem.districts
        district["head"], district["mask"], district["size"], district["people"] = NONE, 0, 0, 0
        district["seats"], district["by_largest"] = problem.min_seats + extra, index
    if problem.tallied:
        start_tallies(problem, state, labels)
    for unit in range(len(labels)):
        _link(problem, state, unit, labels[unit])
    cut = 0
    if problem.criteria[CUT_EDGES]["wanted"]:
        for border in problem.borders:
            cut += labels[border["unit"]] != labels[border["neighbour"]]
    state.counters[0]["cut_edges"], state.counters[0]["moves"] = cut // 2, 0


@inlined
def copy_labels(state: State, labels: Labels) -> None:
    """Write each unit's district into `labels`."""
    for unit in range(len(labels)):
        labels[unit] = district_of(state, unit)


@inlined
def reassign(problem: Problem, state: State, unit: int, target: int) -> None:
    """Move a unit, with no entry in the undo log."""
    source, newly_cut = district_of(state, unit), 0
    if problem.criteria[CUT_EDGES]["wanted"]:
        for border in borders_of(problem, unit):
            other = district_of(state, unit_across(problem, border))
            newly_cut += int(other == source) - int(other == target)
        state.counters[0]["cut_edges"] += newly_cut
    if problem.tallied:
        move_tallies(problem, state, unit, source, target)
    _unlink(problem, state, unit)
    _link(problem, state, unit, target)


@inlined
def move(problem: Problem, state: State, unit: int, target: int) -> None:
    """Transfer a unit to another district, so that it can be undone."""
    entry = state.undo_log[state.counters[0]["moves"]]
    entry["unit"], entry["source"] = unit, district_of(state, unit)
    state.counters[0]["moves"] += 1
    reassign(problem, state, unit, target)


@inlined
def undo_last(problem: Problem, state: State) -> None:
    """Take back the last move."""
    state.counters[0]["moves"] -= 1
    entry = state.undo_log[state.counters[0]["moves"]]
    reassign(problem, state, entry["unit"], entry["source"])


@inlined
def undo(problem: Problem, state: State) -> None:
    """Take back every move since the last `commit`."""
    while state.counters[0]["moves"]:
        undo_last(problem, state)


@inlined
def commit(state: State) -> None:
    """Keep the moves made so far, and empty the undo log."""
    state.counters[0]["moves"] = 0


@inlined
def count_neighbours_in(problem: Problem, state: State, unit: int, district: int) -> int:
    """Count the unit's neighbours that are in the district."""
    if has_masks(state):
        return unit_count(state.neighbours[unit] & state.districts[district]["mask"])
    found = 0
    for border in borders_of(problem, unit):
        found += district_of(state, unit_across(problem, border)) == district
    return found


@inlined
def new_visit(state: State) -> int:
    """Make a mark that no unit bears yet, so that marks never need clearing."""
    state.counters[0]["visit"] += 1
    return int(state.counters[0]["visit"])


@inlined
def flood_fill(problem: Problem, state: State, start: int, visit: int) -> int:
    """Mark the connected piece of its district that `start` lies in, and return its size."""
    district, done, size = district_of(state, start), 0, 1
    state.queue[0], state.membership[start]["visit"] = start, visit
    while done < size:
        for border in borders_of(problem, state.queue[done]):
            member = state.membership[unit_across(problem, border)]
            # Free of branches, which would be mispredicted half the time.
            unseen = (member["district"] == district) & (member["visit"] != visit)
            member["visit"] = visit if unseen else member["visit"]
            state.queue[size] = unit_across(problem, border)
            size += unseen
        done += 1
    return size


@inner
def is_connected(problem: Problem, state: State, index: int) -> bool:
    """Check that a district is in one piece, and not empty."""
    district = state.districts[index]
    if has_masks(state):
        return are_connected(state.neighbours, district["mask"], district["mask"])
    return district["size"] > 0 and bool(
        flood_fill(problem, state, district["head"], new_visit(state)) == district["size"]
    )


@inlined
def can_leave(problem: Problem, state: State, unit: int) -> bool:
    """Check that a unit's district would stay connected, and not empty, without it."""
    return is_connected_without(problem, state, unit, district_of(state, unit))


@inlined
def is_connected_without(problem: Problem, state: State, unit: int, district: int) -> bool:
    """Check that a district that is connected with the unit is so without it, and not empty.

    It searches from one of the unit's neighbours only until it has met the others.
    """
    if has_masks(state):
        rest = state.districts[district]["mask"] & ~unit_mask(unit)
        return are_connected(state.neighbours, state.neighbours[unit] & rest, rest)
    return _neighbours_meet(problem, state, unit, district)


@inner
def _neighbours_meet(problem: Problem, state: State, unit: int, district: int) -> bool:
    """Check that the unit has neighbours in the district, joined by paths that avoid the unit."""
    sought, seen = new_visit(state), new_visit(state)
    missing = 0
    for border in borders_of(problem, unit):
        member = state.membership[unit_across(problem, border)]
        if member["district"] == district:
            member["visit"], state.queue[0] = sought, unit_across(problem, border)
            missing += 1
    if missing <= 1:
        return missing == 1
    state.membership[unit]["visit"] = state.membership[state.queue[0]]["visit"] = seen
    done, size = 0, 1
    while done < size < missing:  # On most maps the neighbours border on each other.
        for border in borders_of(problem, state.queue[done]):
            member = state.membership[unit_across(problem, border)]
            unseen = member["visit"] == sought
            member["visit"] = seen if unseen else member["visit"]
            state.queue[size] = unit_across(problem, border)
            size += unseen
        done += 1
    return size == missing or _reaches_rest(problem, state, district, size, missing - size)


@inner
def _reaches_rest(problem: Problem, state: State, district: int, size: int, missing: int) -> bool:
    """Go on with the search of `_neighbours_meet`, through the whole district if need be.

    The neighbours that are still sought bear the mark before the current one.
    """
    seen, done = state.counters[0]["visit"], 0
    while done < size and missing:
        for border in borders_of(problem, state.queue[done]):
            member = state.membership[unit_across(problem, border)]
            unseen = (member["district"] == district) & (member["visit"] != seen)
            missing -= member["visit"] == seen - 1
            member["visit"] = seen
            state.queue[size] = unit_across(problem, border)
            size += unseen
        done += 1
    return missing == 0
