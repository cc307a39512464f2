"""Annealing any connected districts into a state, for a chain to start from."""

import math

from mcpen.solver.kernels.arrays import Ints
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.rng import metropolis_threshold, randint
from mcpen.solver.kernels.sampling.buffers import Forest, Merger, Scoring, SpaceArrays
from mcpen.solver.kernels.sampling.cuts import seat_range
from mcpen.solver.kernels.sampling.merging import (
    apply_cuts,
    choose_links,
    cut_inside,
    gather,
    release,
)
from mcpen.solver.kernels.sampling.scoring import (
    beyond_bounds,
    broken_pairs,
    district_excess,
    excess_people,
)
from mcpen.solver.kernels.sampling.trees import draw_tree_of_areas

# Faults are measured in seats' worth of people.
_HOT, _COLD = 0.1, 0.001
_BROKEN_PAIR, _BOUNDS = 0.1, 2.0
_FIRST_COOLING = 100
"""Steps for each district. Each later cooling takes twice as long as the last."""


@inner
def _faults(space: SpaceArrays, bounded: Scoring, plan: Forest, people: Ints) -> float:
    """Measure how far a plan is from being a state. `people` is room for each district's."""
    return float(
        excess_people(space, plan, people) / max(space.most[1], 1)
        + _BROKEN_PAIR * broken_pairs(space, plan.labels)
        + _BOUNDS * beyond_bounds(bounded, plan.labels, plan.seats)
    )


@inlined
def _choose_best_cut(space: SpaceArrays, chain: Forest, merger: Merger) -> None:
    """Choose at random among the cuts of the tree in two with the least excess, sparing areas."""
    people, seats = merger.totals[0]["people"], merger.totals[0]["seats"]
    fewest, most = seat_range(space, seats, 1)
    least = ties = 0
    for at in range(1, merger.totals[0]["units"]):
        node = merger.order[at]
        part = merger.below[node]
        taken = min(most, max(fewest, int(seats * part / max(people, 1) + 0.5)))
        off = district_excess(space, part, taken) + district_excess(
            space, people - part, seats - taken
        )
        unit, parent = merger.units[node], merger.units[merger.parents[node]]
        off += people if space.areas[unit] == space.areas[parent] else 0
        if ties == 0 or off <= least:
            least, ties = off, ties + 1 if off == least else 1
            if randint(chain, ties) == 0:
                merger.cuts[0]["chosen_at"], merger.cuts[0]["chosen_seats"] = at, taken


@kernel
def repair(
    space: SpaceArrays,
    bounded: Scoring,
    chain: Forest,
    merger: Merger,
    proposal: Forest,
    work: int,
) -> bool:
    """Recombine pairs of districts until the plan is a state, or so much work is done."""
    counters, faults = chain.counters[0], _faults(space, bounded, chain, merger.people)
    end = counters["work"] + work
    while faults > 0 and counters["work"] < end:
        cooled = math.log2(1 + counters["steps"] / (_FIRST_COOLING * space.districts)) % 1
        choose_links(space, chain, merger, 1)
        gather(space, chain, merger, len(chain.labels))
        draw_tree_of_areas(space, chain, merger)
        _choose_best_cut(space, chain, merger)
        apply_cuts(merger, proposal)
        proposed = _faults(space, bounded, proposal, merger.people)
        if proposed <= faults + metropolis_threshold(chain, _HOT * (_COLD / _HOT) ** cooled):
            faults = proposed
            counters["cut"] += cut_inside(merger, proposal.labels)
            counters["cut"] -= cut_inside(merger, chain.labels)
            release(merger, proposal, chain)
        release(merger, chain, proposal)
        counters["steps"] += 1
        counters["work"] += len(chain.labels) // (1 if len(bounded.problem.goals) else 16)
    return faults == 0
