"""The choice of quotas, against every allocation."""

import math
import random
from itertools import product

import numpy as np
import pytest

from mcpen.model.outcome import SolveInput
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.phase1.allocation import Allocator
from mcpen.solver.tradeoffs.completion import cheapest_nations
from mcpen.solver.tradeoffs.quotas import good_quotas
from tests.instances import random_map


def allocations(instance, rules):
    options = [
        [
            (region, RegionQuota(k, s))
            for k in range(1, len(units) + 1)
            for s in range(k * rules.min_seats, k * rules.max_seats + 1)
        ]
        for region, units in instance.regions.items()
    ]
    return [
        keys
        for keys in product(*options)
        if rules.total == (sum(q.districts for _, q in keys), sum(q.seats for _, q in keys))
    ]


@pytest.mark.parametrize("seed", range(4))
def test_each_quota_gets_its_cheapest_nation(seed):
    rng = random.Random(seed)
    every = allocations(random_map(seed, [3, 4, 2]), Rules(6, 13, 1, 4))
    costs = {key: rng.randint(-50, 50) for keys in every for key in keys}
    expected = [min(sum(map(costs.get, keys)) for keys in every if key in keys) for key in costs]
    table = np.array([[cost] for cost in costs.values()], float)
    assert cheapest_nations(list(costs), table, dict(rng.choice(every)))[:, 0].tolist() == expected


@pytest.mark.parametrize("few", [200, 12])
def test_the_quotas_are_all_on_a_small_map_and_else_those_of_good_nations(monkeypatch, few):
    monkeypatch.setattr("mcpen.solver.tradeoffs.quotas._FEW_QUOTAS", few)
    instance, rules = random_map(5, [5, 4, 4]), Rules(7, 25, 2, 5)
    allocator, every = Allocator(instance, rules, {}, 1), allocations(instance, rules)
    mals = {keys: sum(allocator.bound(*key) for key in keys) for keys in every}
    best = min(mals, key=mals.get)
    five_points = 0.05 * 2 * instance.population * rules.seats
    ceiling = math.inf if few == 200 else mals[best] + five_points
    chosen = good_quotas(allocator, SolveInput(instance, None, None, {}, {}), [dict(best)], 1)
    assert set(chosen) == {key for keys in every if mals[keys] <= ceiling for key in keys}
    assert (len(chosen) < len({key for keys in every for key in keys})) == (few == 12)
