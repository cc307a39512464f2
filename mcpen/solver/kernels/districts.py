"""Moving units between districts, and keeping districts in one piece."""

from mcpen.solver.kernels.arrays import CUT_EDGES, NONE, Labels, Problem, State
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.tallies import move_tallies, start_tallies


@inlined
def district_of(state: State, unit: int) -> int:
    return int(state.places[unit]["district"])


@inlined
def borders_of(problem: Problem, unit: int) -> range:
    return range(problem.units[unit]["first_border"], problem.units[unit]["end_border"])


@inlined
def across(problem: Problem, border: int) -> int:
    return int(problem.borders[border]["neighbour"])


@inlined
def _link(problem: Problem, state: State, unit: int, target: int) -> None:
    place, district = state.places[unit], state.districts[target]
    place["district"], place["next"], place["previous"] = target, district["head"], NONE
    if district["head"] != NONE:
        state.places[district["head"]]["previous"] = unit
    district["head"] = unit
    district["size"] += 1
    district["people"] += problem.units[unit]["people"]


@inlined
def _unlink(problem: Problem, state: State, unit: int) -> None:
    place = state.places[unit]
    district = state.districts[place["district"]]
    if place["previous"] == NONE:
        district["head"] = place["next"]
    else:
        state.places[place["previous"]]["next"] = place["next"]
    if place["next"] != NONE:
        state.places[place["next"]]["previous"] = place["previous"]
    district["size"] -= 1
    district["people"] -= problem.units[unit]["people"]


@inner
def place_units(problem: Problem, state: State, labels: Labels) -> None:
    """Start over from these labels. Shapes are not measured, and seats only add up."""
    spare = problem.seats - problem.districts * problem.min_seats
    for index in range(problem.districts):
        district = state.districts[index]
        extra = (spare + index) // problem.districts
        district["head"], district["size"], district["people"] = NONE, 0, 0
        district["seats"], district["ranked"] = problem.min_seats + extra, index
    if problem.tallied:
        start_tallies(problem, state, labels)
    for unit in range(len(labels)):
        _link(problem, state, unit, labels[unit])
    cut = 0
    if problem.criteria[CUT_EDGES]["wanted"]:
        for border in problem.borders:
            cut += labels[border["unit"]] != labels[border["neighbour"]]
    state.tally[0]["cut_edges"], state.tally[0]["moves"] = cut // 2, 0


@inlined
def copy_labels(state: State, labels: Labels) -> None:
    for unit in range(len(labels)):
        labels[unit] = district_of(state, unit)


@inlined
def relocate(problem: Problem, state: State, unit: int, target: int) -> None:
    """Move a unit, leaving no trace in the journal."""
    source, newly_cut = district_of(state, unit), 0
    if problem.criteria[CUT_EDGES]["wanted"]:
        for border in borders_of(problem, unit):
            other = district_of(state, across(problem, border))
            newly_cut += int(other == source) - int(other == target)
        state.tally[0]["cut_edges"] += newly_cut
    if problem.tallied:
        move_tallies(problem, state, unit, source, target)
    _unlink(problem, state, unit)
    _link(problem, state, unit, target)


@inlined
def move(problem: Problem, state: State, unit: int, target: int) -> None:
    """Move a unit so that it can be undone."""
    entry = state.journal[state.tally[0]["moves"]]
    entry["unit"], entry["source"] = unit, district_of(state, unit)
    state.tally[0]["moves"] += 1
    relocate(problem, state, unit, target)


@inlined
def undo_last(problem: Problem, state: State) -> None:
    state.tally[0]["moves"] -= 1
    entry = state.journal[state.tally[0]["moves"]]
    relocate(problem, state, entry["unit"], entry["source"])


@inlined
def undo(problem: Problem, state: State) -> None:
    """Take back every move since the last `commit`."""
    while state.tally[0]["moves"]:
        undo_last(problem, state)


@inlined
def commit(state: State) -> None:
    state.tally[0]["moves"] = 0


@inlined
def contacts(problem: Problem, state: State, unit: int, district: int) -> int:
    """How many of the unit's neighbours are in the district."""
    found = 0
    for border in borders_of(problem, unit):
        found += district_of(state, across(problem, border)) == district
    return found


@inlined
def new_visit(state: State) -> int:
    """A mark that no unit bears yet."""
    state.tally[0]["visit"] += 1
    return int(state.tally[0]["visit"])


@inlined
def flood(problem: Problem, state: State, start: int, visit: int) -> int:
    """Mark the piece of its district that `start` lies in, and return its size."""
    district, done, size = district_of(state, start), 0, 1
    state.queue[0], state.places[start]["visit"] = start, visit
    while done < size:
        for border in borders_of(problem, state.queue[done]):
            place = state.places[across(problem, border)]
            # Free of branches, which would be mispredicted half the time.
            fresh = (place["district"] == district) & (place["visit"] != visit)
            place["visit"] = visit if fresh else place["visit"]
            state.queue[size] = across(problem, border)
            size += fresh
        done += 1
    return size


@inner
def is_connected(problem: Problem, state: State, index: int) -> bool:
    district = state.districts[index]
    return district["size"] > 0 and bool(
        flood(problem, state, district["head"], new_visit(state)) == district["size"]
    )


@inlined
def can_leave(problem: Problem, state: State, unit: int) -> bool:
    return holds_without(problem, state, unit, district_of(state, unit))


@inlined
def holds_without(problem: Problem, state: State, unit: int, district: int) -> bool:
    """Whether a district that is connected with the unit is so without it, and not empty.

    It walks from one of the unit's neighbours only until it has met the others.
    """
    sought, seen = new_visit(state), new_visit(state)
    missing = 0
    for border in borders_of(problem, unit):
        place = state.places[across(problem, border)]
        if place["district"] == district:
            place["visit"], state.queue[0] = sought, across(problem, border)
            missing += 1
    if missing <= 1:
        return missing == 1
    state.places[unit]["visit"] = state.places[state.queue[0]]["visit"] = seen
    done, size = 0, 1
    while done < size < missing:  # On most maps the neighbours border on each other.
        for border in borders_of(problem, state.queue[done]):
            place = state.places[across(problem, border)]
            fresh = place["visit"] == sought
            place["visit"] = seen if fresh else place["visit"]
            state.queue[size] = across(problem, border)
            size += fresh
        done += 1
    return size == missing or _meets_rest(problem, state, district, size, missing - size)


@inner
def _meets_rest(problem: Problem, state: State, district: int, size: int, missing: int) -> bool:
    """Go on with the walk of `holds_without`, through the whole district if need be."""
    seen, done = state.tally[0]["visit"], 0
    while done < size and missing:
        for border in borders_of(problem, state.queue[done]):
            place = state.places[across(problem, border)]
            fresh = (place["district"] == district) & (place["visit"] != seen)
            missing -= place["visit"] == seen - 1
            place["visit"] = seen
            state.queue[size] = across(problem, border)
            size += fresh
        done += 1
    return missing == 0
