"""The ways to cut a tree into districts, each with seats that suit its people."""

from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.rng import randint
from mcpen.solver.kernels.sampling.buffers import Forest, Merger, SpaceArrays


@inlined
def fits(space: SpaceArrays, people: int, seats: int) -> bool:
    """Check that so many people are within the tolerance of so many seats."""
    return bool((space.fewest[seats] <= people) & (people <= space.most[seats]))


@inlined
def seat_range(space: SpaceArrays, seats: int, others: int) -> tuple[int, int]:
    """Give the fewest and the most of `seats` that a district can take, beside so many others."""
    fewest = max(space.min_seats, seats - others * space.max_seats)
    return fewest, min(space.max_seats, seats - others * space.min_seats)


@inlined
def _advance(space: SpaceArrays, merger: Merger, depth: int, people: int, seats: int) -> bool:
    """Move a cut on to the next subtree and seats that fit, and leave a rest that may fit."""
    cut = merger.cuts[depth]
    fewest, most = seat_range(space, seats, merger.totals[0]["districts"] - 1 - depth)
    lightest, heaviest, tried = space.fewest[fewest], space.most[most], cut["seats"]
    for at in range(cut["at"], 0, -1):
        part = merger.below[merger.order[at]]
        if (lightest <= part) & (part <= heaviest):
            for taken in range(max(fewest, tried + 1), most + 1):
                if fits(space, part, taken) and fits(space, people - part, seats - taken):
                    cut["at"], cut["seats"] = at, taken
                    return True
        tried = 0
    return False


@inlined
def _shift(merger: Merger, depth: int, sign: int) -> int:
    """Add a cut subtree's people to its ancestors, times `sign`. Returns what was added."""
    node = merger.order[merger.cuts[depth]["at"]]
    change = sign * merger.below[node]
    while node != 0:
        node = merger.parents[node]
        merger.below[node] += change
    return int(change)


@inner
def count_cuts(space: SpaceArrays, chain: Forest, merger: Merger, limit: int) -> int:
    """Count the ways to cut the tree, up to one over `limit`, and choose one uniformly.

    Subtrees are cut off from the leaves towards the root, so that each way is met once.
    """
    totals, cuts = merger.totals[0], merger.cuts
    people, seats, last = totals["people"], totals["seats"], totals["districts"] - 2
    depth = ways = 0
    cuts[0]["at"], cuts[0]["seats"] = totals["units"] - 1, 0
    while ways <= limit:
        if not _advance(space, merger, depth, people, seats):
            if depth == 0:
                break
            depth -= 1
            people, seats = people + _shift(merger, depth, 1), seats + cuts[depth]["seats"]
        elif depth < last:
            people, seats = people + _shift(merger, depth, -1), seats - cuts[depth]["seats"]
            depth += 1
            cuts[depth]["at"], cuts[depth]["seats"] = cuts[depth - 1]["at"] - 1, 0
        else:
            ways += 1
            if randint(chain, ways) == 0:
                for at in range(last + 1):
                    cuts[at]["chosen_at"] = cuts[at]["at"]
                    cuts[at]["chosen_seats"] = cuts[at]["seats"]
    return ways
