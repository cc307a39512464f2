"""Branch and price against set partitioning, on maps too large for brute force."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from mcpen.model.criteria import MOVED, D, G, T
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import LOWEST_MAL, LOWEST_MAL_MAX, Objective, Subproblem
from mcpen.model.validation import PlanValidator
from mcpen.solver.exact.optimise import optimise
from mcpen.solver.exact.relaxations import master
from mcpen.solver.exact.relaxations.dispersion import DispersionBounds
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.relaxations.lagrangian import LagrangianDual, seatings_within
from mcpen.solver.exact.relaxations.movement import MovementBounds
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.separation import SeparationBounds
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.exact.bits import byte_table
from mcpen.solver.kernels.exact.patterns import keep_connected
from tests.instances import enriched, grid, plan_of, random_map

GOALS = [Objective.best(criterion) for criterion in (D, G, T, MOVED)]
PRICED = {D: DispersionBounds, T: SeparationBounds, MOVED: MovementBounds}
CHILE_RULES = Rules(28, 155, 3, 8)


def medium_case(seed):
    rng = random.Random(seed)
    instance = grid(3, rng.randint(3, 4), seed) if seed % 2 else random_map(seed, [12], 9)
    instance, districts = enriched(instance, seed), rng.randint(2, 5)
    quota = RegionQuota(districts, rng.randint(districts, 3 * districts))
    seat = instance.population
    ceilings = [{}, {LOWEST_MAL: seat // 2}, {LOWEST_MAL: seat}, {LOWEST_MAL_MAX: seat // 4}]
    return Subproblem(instance, Rules(*quota, 1, 3), "R0", quota, rng.choice(ceilings))


def check(seeds):
    """Check the bounds as work is added. Returns the share that end at the optimum."""
    reached = 0
    for seed in seeds:
        case, goal = medium_case(seed), GOALS[seed // 2 % 4]
        best = optimise(case, goal, Allowance(math.inf)).bound
        floors = RegionFloors(case.instance, case.rules, "R0")
        bounds = [
            floors.thorough(case.quota, goal, case.ceilings, Allowance(steps))
            for steps in (0, 5e6, 5e6, 3e7)
        ]
        assert bounds == sorted(bounds) and bounds[-1] <= best, seed
        reached += bounds[-1] == best
        # What was learnt under ceilings must not leak to a question that has none.
        loose = optimise(replace(case, ceilings={}), goal, Allowance(math.inf)).bound
        assert floors.thorough(case.quota, goal, {goal: loose}, Allowance(1e7)) <= loose, seed
    return reached / len(seeds)


def test_bounds_rise_with_work_and_mostly_reach_the_optimum():
    assert check(range(60)) > 0.8


def test_searches_that_are_cut_short_still_give_valid_bounds(monkeypatch):
    monkeypatch.setattr(master, "_FIRST_NODES", 2)
    monkeypatch.setattr(master, "_MAX_NODES", 2)
    assert check(range(60, 78)) < 1


@pytest.mark.parametrize(
    ("criterion", "optimum", "within"), [(D, 590_540.26, 0.06), (T, 261_757.78, 0.2)]
)
def test_santiago_s_bounds_are_near_its_known_optima(chile, criterion, optimum, within):
    case = Subproblem(chile.instance, CHILE_RULES, "Metropolitana", RegionQuota(9, 60))
    floors, goal = RegionFloors(case.instance, case.rules, case.region), Objective.best(criterion)
    bound = floors.thorough(case.quota, goal, {LOWEST_MAL: abs(case.gap)}, Allowance(math.inf))
    assert 0 <= goal.sign * (1 - goal.value(bound, case.nation) / optimum) < within


def test_a_large_grid_s_dispersion_is_bounded_near_that_of_its_quarters():
    instance, goal = grid(40, 40), Objective.best(D)
    case = Subproblem(instance, Rules(4, 4, 1, 1), "R0", RegionQuota(4, 4))
    quarters = {}
    for unit in instance.units:
        quarters.setdefault((unit.x < 20_000, unit.y < 20_000), set()).add(unit.id)
    ticks = case.measure(plan_of(instance, case.rules, map(frozenset, quarters.values()), 4), goal)
    floors = RegionFloors(instance, case.rules, "R0")
    assert 0.6 * ticks < floors.quick(case.quota, goal) <= ticks
    assert 0.8 * ticks < floors.thorough(case.quota, goal, {}, Allowance(math.inf)) <= ticks


def test_roots_that_no_plan_has_are_ruled_out(chile):
    case = Subproblem(chile.instance, CHILE_RULES, "Metropolitana", RegionQuota(8, 61))
    floors, goal = RegionFloors(case.instance, case.rules, case.region), Objective.best(G)
    ceilings = {LOWEST_MAL: LOWEST_MAL.ticks(0.5, case.nation)}
    best_known = 2_659_730
    assert floors.quick(case.quota, goal, ceilings) < best_known
    assert floors.thorough(case.quota, goal, ceilings, Allowance(math.inf)) == best_known


def test_the_plans_that_it_comes_upon_are_legal_and_often_optimal():
    optimal = 0
    for seed in range(16):
        case, goal = medium_case(seed), GOALS[seed // 2 % 4]
        floors = RegionFloors(case.instance, case.rules, "R0")
        bound = floors.thorough(case.quota, goal, case.ceilings, Allowance(3e7))
        plans = [case.by_seat_rule(plan) for plan in floors.take_plans(goal)]
        assert not any(map(PlanValidator(case.instance, case.rules).check, plans)), seed
        optimal += any(case.measure(plan, goal) == bound for plan in plans)
    assert optimal > 8


@pytest.mark.parametrize("price", [0, 1e-9, 1, 1e4, 1e8])
def test_any_prices_give_a_whole_number_that_no_plan_is_under(price):
    for seed in (0, 1, 4, 5, 6, 7):
        case, goal = medium_case(seed), GOALS[seed // 2]
        region = RegionMap(case.instance, case.rules, "R0")
        windows = Windows.of(region, case.quota, case.ceilings)
        patterns = PRICED[goal.criterion](region, goal).patterns()
        neighbours = byte_table([sum(1 << u for u in n) for n in region.neighbours], np.bitwise_or)
        keep_connected(neighbours, table := patterns.table)
        patterns = patterns._replace(table=table[table["forced"] & ~table["allowed"] == 0])
        dual = LagrangianDual(windows, patterns, seatings_within(windows), neighbours, 0.25)
        prices = np.random.default_rng(seed).normal(0, price, len(dual.typical_prices))
        bound = dual.price(prices, math.inf, 1_000, Allowance(1e9)).bound
        assert isinstance(bound, int) or bound == math.inf
        assert bound <= optimise(case, goal, Allowance(math.inf)).bound, seed
