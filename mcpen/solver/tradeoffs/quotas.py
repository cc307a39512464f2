"""Choosing the quotas that could be part of a good nation. MAL is in ticks throughout."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from mcpen.model.outcome import SolveInput
from mcpen.model.reference import CURRENT, SEATS_ONLY, allocation_of, seated
from mcpen.model.rules import Allocation, RegionKey, RegionQuota
from mcpen.solver.phase1.allocation import Allocator, around
from mcpen.solver.tradeoffs.completion import MAX_SHIFT, cheapest_nations

_MARGIN = 0.05
"""A nation is good at least while it misplaces only this fraction more seats than the best."""
_FEW_QUOTAS, _MAX_QUOTAS = 200, 1_000
"""A map with few keeps them all. The most is reached at effort 1."""
_MANY_REGIONS, _SHORT_SHIFT = 60, RegionQuota(2, 8)
_SHORTLIST = 4
"""Times the quotas that are wanted, those that are worth completing into a nation."""


def good_quotas(
    allocator: Allocator, solve_input: SolveInput, leading: Sequence[Allocation], scale: float
) -> dict[RegionKey, float]:
    """Give each quota of a good nation the highest MAL that its plans can have in one.

    A nation is good if its MAL is within `_MARGIN` of the lowest, or no higher than that of today's
    plan or of `seats_only`. If that leaves too many quotas, those of the best nations stay.
    """
    if solve_input.fixed:
        return dict.fromkeys(solve_input.fixed.items(), math.inf)
    if len(every := list(islice(allocator.possible_quotas(), _FEW_QUOTAS + 1))) <= _FEW_QUOTAS:
        return dict.fromkeys(every, math.inf)
    nation, centre = allocator.nation, leading[0]
    lowest = sum(allocator.bound(*key) for key in centre.items())
    ceiling = lowest + _MARGIN * 2 * nation.people * nation.seats
    required = [key for allocation in leading for key in allocation.items()]
    for allocation, mal in _references(allocator, solve_input):
        required += filter(allocator.is_possible, allocation.items())
        ceiling = max(ceiling, mal)

    count = max(_FEW_QUOTAS, round(_MAX_QUOTAS * min(1, scale)))
    shortlist = _cheapest_nearby(allocator, centre, ceiling - lowest)[: _SHORTLIST * count]
    keys = list(dict.fromkeys([*required, *shortlist]))
    bounds = np.array([allocator.bound(*key) for key in keys], np.float64)
    nations = cheapest_nations(keys, bounds[:, None], centre)[:, 0]
    best = [row for row in np.argsort(nations, kind="stable")[:count] if nations[row] <= ceiling]
    rooms = dict(zip(keys, (ceiling - nations + bounds).tolist(), strict=True))
    chosen = {*required, *(keys[row] for row in best)}
    return {key: rooms[key] if rooms[key] >= 0 else math.inf for key in sorted(chosen)}


def _references(allocator: Allocator, solve_input: SolveInput) -> Iterator[tuple[Allocation, int]]:
    """Yield the allocation of today's plan and of `seats_only`, with a MAL if the totals fit."""
    instance, rules = solve_input.instance, allocator.rules
    for name in (CURRENT, SEATS_ONLY):
        if proposal := solve_input.proposals.get(name):
            plan = seated(instance, rules, proposal, leading={})
            gaps = (allocator.nation.gap(instance.people(d.units), d.seats) for d in plan.districts)
            mal = sum(map(abs, gaps)) if plan.quota == rules.total else 0
            yield allocation_of(instance, plan), mal


def _cheapest_nearby(allocator: Allocator, centre: Allocation, slack: float) -> list[RegionKey]:
    """List the quotas within reach of the centre, by how much more they cost than its own."""
    extra: dict[RegionKey, int] = {}
    spare = 0  # Other regions may get cheaper in turn, but only by so much in all.
    # Few quotas of each region can be kept where there are many regions.
    reach = MAX_SHIFT if len(centre) <= _MANY_REGIONS else _SHORT_SHIFT
    for region, (districts, seats) in centre.items():
        central, own = allocator.bound(region, centre[region]), {}
        for k in around(districts, reach.districts, allocator.district_counts(region)):
            counts = allocator.seat_counts(region, k)
            for s in range(
                max(counts.start, seats - reach.seats), min(counts.stop, seats + reach.seats + 1)
            ):
                own[region, RegionQuota(k, s)] = (
                    allocator.bound(region, RegionQuota(k, s)) - central
                )
        extra |= own
        spare -= min(own.values())
    return sorted((key for key in extra if extra[key] <= slack + spare), key=extra.__getitem__)
