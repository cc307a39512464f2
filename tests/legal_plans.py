"""Every legal plan of a small map, whatever its seats, scored with the plain model alone."""

from itertools import product

import networkx as nx

from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota
from tests.instances import honours, keeps_seats, partitions


def every_regional_plan(instance, rules, region, quota):
    """Connected districts that honour the pairs and what is kept, with every legal seating."""
    ids = [unit.id for unit in instance.regions[region]]
    options = range(rules.min_seats, rules.max_seats + 1)
    seatings = [s for s in product(options, repeat=quota.districts) if sum(s) == quota.seats]
    return [
        Plan(tuple(District(str(n), *d) for n, d in enumerate(zip(groups, seats, strict=True), 1)))
        for groups in partitions(ids, quota.districts)
        if honours(instance, groups)
        and all(nx.is_connected(instance.graph.subgraph(group)) for group in groups)
        for seats in seatings
        if keeps_seats(instance, groups, seats)
    ]


def every_national_plan(instance, rules, allocation=None):
    """Over every allocation that adds up, or over the one given."""
    options = [
        [
            plan
            for districts in range(1, min(len(units), rules.districts) + 1)
            for seats in range(districts * rules.min_seats, districts * rules.max_seats + 1)
            if allocation is None or allocation[region] == (districts, seats)
            for plan in every_regional_plan(instance, rules, region, RegionQuota(districts, seats))
        ]
        for region, units in instance.regions.items()
    ]
    return [
        Plan.joined(instance, parts)
        for parts in product(*options)
        if sum(len(part.districts) for part in parts) == rules.districts
        if sum(part.seats for part in parts) == rules.seats
    ]
