"""Listing every district that some legal plan could have, each once.

A district grows from its largest unit across a frontier. A frontier unit that is passed over is
*barred* from it. The rest of the region must make the other districts, which prunes most sets.
"""

from typing import NamedTuple

from mcpen.solver.kernels.arrays import Ints, Records, record
from mcpen.solver.kernels.exact.bits import component, sum_over, union_over
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.masks import unit_count

GROWTH = record(("units", "i8"), ("frontier", "i8"), ("barred", "i8"))
LISTING_PROGRESS = record(("depth", "i8"), ("listed", "i8"))


class ListingRules(NamedTuple):
    """A region as byte tables, and what its districts must meet."""

    neighbours: Ints
    people: Ints
    together: Ints
    apart: Ints
    has_pairs: bool
    region: int
    """The set of all its units."""
    districts: int
    fewest_people: int
    most_people: int
    windows: Ints
    """Rows of fewest people, most people and seats: a district gets a column for each that fits."""
    group_windows: Ints
    """Rows of fewest and most people, in rising order: any union of districts fits one."""
    origins: Ints
    """The districts that movement is measured from; none unless it has a ceiling."""
    weights: Ints
    most_moved: int


class ListingState(NamedTuple):
    """Where a listing stands, and the columns that it has written since it was last resumed."""

    stack: Records
    progress: Records
    """One record. The depth is -1 once all are listed."""
    masks: Ints
    seats: Ints


@inlined
def _can_be_divided(rules: ListingRules, people: int) -> bool:
    """Tell whether so many people could make whole districts."""
    for row in range(len(rules.group_windows)):
        if people <= rules.group_windows[row, 1]:
            return bool(people >= rules.group_windows[row, 0])
    return False


@inlined
def _moves_too_many(rules: ListingRules, units: int, barred: int) -> bool:
    """Tell whether, with any match, those who come in and those barred pass the ceiling."""
    if not len(rules.origins) or sum_over(rules.weights, units) <= rules.most_moved:
        return False
    for origin in rules.origins:
        if sum_over(rules.weights, (units & ~origin) | (barred & origin)) <= rules.most_moved:
            return False
    return True


@inlined
def _absorb_enclaves(rules: ListingRules, units: int, barred: int) -> tuple[int, bool]:
    """Add the parts of the rest that can be no district's but this one's.

    Returns the grown set, or 0 if no superset will do; and whether the rest is fit as it stands.
    """
    unseen, kept_out, free, pieces, fit = rules.region & ~units, 0, 0, 0, True
    while unseen:
        piece = component(rules.neighbours, unseen)
        unseen &= ~piece
        people = sum_over(rules.people, piece)
        if people < rules.fewest_people:
            if piece & barred:
                return 0, False
            units |= piece
            continue
        pieces, fit = pieces + 1, fit and _can_be_divided(rules, people)
        if piece & barred:
            kept_out += 1
        else:
            free |= piece
    if kept_out >= rules.districts:
        return 0, False
    if free and kept_out == rules.districts - 1:
        return units | free, True
    return units, fit and pieces < rules.districts


@inlined
def _write_columns(rules: ListingRules, state: ListingState, units: int, people: int) -> None:
    progress = state.progress[0]
    for row in range(len(rules.windows)):
        if rules.windows[row, 0] <= people <= rules.windows[row, 1]:
            state.masks[progress["listed"]] = units
            state.seats[progress["listed"]] = rules.windows[row, 2]
            progress["listed"] += 1


@inner
def _grow(rules: ListingRules, state: ListingState, units: int, barred: int) -> None:
    """List this set if it can be a district, and open it for growth if a superset can."""
    if sum_over(rules.people, units) > rules.most_people or _moves_too_many(rules, units, barred):
        return
    units, fit = _absorb_enclaves(rules, units, barred)
    people, rest = sum_over(rules.people, units), rules.region & ~units
    if not units or people > rules.most_people or unit_count(rest) < rules.districts - 1:
        return
    if rules.has_pairs:
        needed = union_over(rules.together, units)
        if needed & barred or union_over(rules.apart, units) & units:
            return
        fit = fit and not needed & rest
    if fit and not _moves_too_many(rules, units, rest):
        _write_columns(rules, state, units, people)
    state.progress[0]["depth"] += 1
    child = state.stack[state.progress[0]["depth"]]
    child["units"], child["barred"] = units, barred
    child["frontier"] = union_over(rules.neighbours, units) & rest & ~barred


@kernel
def list_districts(rules: ListingRules, state: ListingState, steps: int) -> int:
    """Go on listing until the steps or the room run out. Returns the steps that it took."""
    progress, taken = state.progress[0], 0
    progress["listed"], room = 0, len(state.masks) - len(rules.windows)
    while progress["depth"] >= 0 and taken < steps and progress["listed"] <= room:
        top = state.stack[progress["depth"]]
        if not top["frontier"]:
            progress["depth"] -= 1
            continue
        unit, barred = top["frontier"] & -top["frontier"], top["barred"]
        top["frontier"] &= ~unit
        top["barred"] |= unit
        _grow(rules, state, top["units"] | unit, barred)
        taken += 1
    return taken


@kernel
def estimate_sets(rules: ListingRules, state: ListingState, coins: Ints, enough: float) -> float:
    """Estimate the sets that a listing visits by Knuth's method, with one random path a coin.

    It stops as soon as the estimate passes `enough`. The state is left unfit for listing.
    """
    progress, total = state.progress[0], 0.0
    for path in range(len(coins)):
        weight, progress["depth"], throw = 1.0 / len(coins), 0, 0
        while total <= enough and state.stack[progress["depth"]]["frontier"]:
            top, depth = state.stack[progress["depth"]], progress["depth"]
            frontier, barred = top["frontier"], top["barred"]
            total += weight * unit_count(frontier)
            # Earlier units bar less, and so hide more sets: follow each twice as often as the next.
            while frontier & (frontier - 1):
                weight, throw = 2 * weight, throw + 1
                if coins[path, throw % coins.shape[1]]:
                    break
                frontier, barred = frontier & (frontier - 1), barred | (frontier & -frontier)
            progress["listed"] = 0
            _grow(rules, state, top["units"] | (frontier & -frontier), barred)
            if progress["depth"] == depth:
                break
    return total
