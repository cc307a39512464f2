"""Metropolized forest ReCom, for districts of several seats.

The chain is uniform on spanning forests whose trees are districts, so a state's probability is
proportional to the product of its districts' numbers of spanning trees.

A step draws r - 1 of the C cut edges. With them, the trees of r districts make one tree, which can
be cut into districts in m ways. The step proposes a uniform tree of the same units, cut in one of
its m' ways, which leaves C' cut edges. The reverse step draws the edges that this one cut, so
detailed balance asks that it be accepted with probability (C / C') ** (r - 1) * m' / m. Trying
several trees changes nothing, as the chance that one of them serves is the same both ways.

Pairs and ceilings refuse most new trees. Under them, steps also cut the joined tree itself, which
moves few units, and redraw single districts' trees, which moves none.
"""

from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.rng import uniform
from mcpen.solver.kernels.sampling.buffers import Forest, Merger, Scoring, SpaceArrays
from mcpen.solver.kernels.sampling.cuts import count_cuts
from mcpen.solver.kernels.sampling.merging import (
    apply_cuts,
    choose_district,
    choose_links,
    cut_inside,
    gather,
    release,
)
from mcpen.solver.kernels.sampling.scoring import beyond_bounds, broken_pairs
from mcpen.solver.kernels.sampling.trees import draw_tree, join_trees

_TREES = 16
"""The most trees that a step tries."""
_ONE_MORE = 0.25
"""The chance of merging one district more. Where units are large, pairs alone cannot reach all."""
_LOCAL_MOVES = 4
"""For each step, where there are pairs or ceilings."""
_PAIRS_PER_UNIT_OF_WORK = 16
_UNLIMITED = 2**62


@inlined
def _is_constrained(space: SpaceArrays, bounded: Scoring) -> bool:
    return len(bounded.problem.goals) + len(space.pairs) > 0


@inlined
def _cut_into_state(
    space: SpaceArrays,
    bounded: Scoring,
    chain: Forest,
    merger: Merger,
    proposal: Forest,
    limit: int,
) -> int:
    """Propose one of the tree's cuts. Returns their number, or 0 if the proposal is no state."""
    ways = count_cuts(space, chain, merger, limit)
    if not 0 < ways <= limit:
        return 0
    apply_cuts(merger, proposal)
    chain.counters[0]["work"] += len(space.pairs) // _PAIRS_PER_UNIT_OF_WORK
    if broken_pairs(space, proposal.labels):
        return 0
    chain.counters[0]["work"] += len(chain.labels) if len(bounded.problem.goals) else 0
    return 0 if beyond_bounds(bounded, proposal.labels, proposal.seats) else ways


@inlined
def _splits(chain: Forest, merger: Merger, proposal: Forest) -> bool:
    """Check whether the proposal splits a district, and has not just other trees."""
    for node in range(merger.totals[0]["units"]):
        unit, parent = merger.units[node], chain.parents[merger.units[node]]
        was_together = chain.labels[unit] == chain.labels[parent]
        if was_together and proposal.labels[unit] != proposal.labels[parent]:
            return True
    return False


@inlined
def _accept(
    space: SpaceArrays, chain: Forest, merger: Merger, proposal: Forest, ways: int, max_ways: int
) -> bool:
    """Decide by the Metropolis-Hastings rule, and keep the count of cut edges in step."""
    counters = chain.counters[0]
    cut = counters["cut"] + cut_inside(merger, proposal.labels) - cut_inside(merger, chain.labels)
    join_trees(space, chain, merger)
    ways_back = count_cuts(space, chain, merger, max_ways)
    ratio = ways / ways_back if ways_back <= max_ways else 0.0
    for _ in range(merger.totals[0]["districts"] - 1):
        ratio *= counters["cut"] / cut
    if space.metropolized and uniform(chain) >= ratio:
        return False
    counters["cut"] = cut
    return True


@inlined
def _max_units(space: SpaceArrays, merger: Merger, links: int) -> int:
    """Limit the size of a merger of over two districts, unless it is one across a bridge."""
    for link in range(links):
        edge = merger.links[link]
        if links == 1 or space.zones[space.tails[edge]] != space.zones[space.heads[edge]]:
            return _UNLIMITED
    return space.max_units


@inner
def _recombine(
    space: SpaceArrays,
    bounded: Scoring,
    chain: Forest,
    merger: Merger,
    proposal: Forest,
    trees: int,
) -> None:
    """Merge some districts and cut them anew, trying so many new trees, or with 0 their own."""
    links = 1
    while links + 1 < space.districts and uniform(chain) < _ONE_MORE:
        links += 1
    max_ways = _UNLIMITED if links == 1 else space.max_ways
    if choose_links(space, chain, merger, links) and gather(
        space, chain, merger, _max_units(space, merger, links)
    ):
        for _ in range(max(trees, 1)):
            if trees:
                draw_tree(space, chain, merger)
            else:
                join_trees(space, chain, merger)
            ways = _cut_into_state(space, bounded, chain, merger, proposal, max_ways)
            if ways:
                if _accept(space, chain, merger, proposal, ways, max_ways):
                    chain.counters[0]["moves"] += trees > 0 and _splits(chain, merger, proposal)
                    release(merger, proposal, chain)
                break
    release(merger, chain, proposal)


@inlined
def _redraw_one_tree(space: SpaceArrays, chain: Forest, merger: Merger, proposal: Forest) -> None:
    choose_district(space, chain, merger)
    gather(space, chain, merger, _UNLIMITED)
    draw_tree(space, chain, merger)
    apply_cuts(merger, proposal)
    release(merger, proposal, chain)


@inner
def step(
    space: SpaceArrays, bounded: Scoring, chain: Forest, merger: Merger, proposal: Forest
) -> None:
    """Take one step. `proposal` equals the chain's state before and after."""
    _recombine(space, bounded, chain, merger, proposal, _TREES)
    for _ in range(_LOCAL_MOVES if _is_constrained(space, bounded) else 0):
        _redraw_one_tree(space, chain, merger, proposal)
        _recombine(space, bounded, chain, merger, proposal, 0)
