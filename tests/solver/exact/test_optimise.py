import math
import random
from dataclasses import replace
from itertools import combinations

import pytest

from mcpen.model.criteria import CUT_EDGES, MAL_MAX, MOVED, QUANTITIES, D, T
from mcpen.model.instance import Pair
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import LOWEST_MAL, Baseline, Objective, Subproblem
from mcpen.model.validation import PlanValidator
from mcpen.solver.exact import partitioning
from mcpen.solver.exact.costs import is_supported
from mcpen.solver.exact.optimise import optimise, pareto_front
from mcpen.solver.exact.work import Allowance
from tests.instances import enriched, naive_front, random_map
from tests.legal_plans import every_regional_plan

CHILE_RULES = Rules(28, 155, 3, 8)


def random_case(seed):
    """A subproblem with ceilings that some plan meets exactly, two goals, and all its plans."""
    rng = random.Random(seed)
    instance = random_map(seed, [rng.randint(2, 8), 2], rng.choice([3, 60, 10**6, 10**8]))
    instance = enriched(instance, seed)
    ids = sorted(unit.id for unit in instance.regions["R0"])
    couples = rng.sample(list(combinations(ids, 2)), rng.choice([0, 0, 1, 1]))
    instance = replace(instance, pairs=tuple(Pair(*c, rng.random() < 0.5) for c in couples))
    districts, fewest = rng.randint(1, min(4, len(ids))), rng.randint(1, 2)
    most = fewest + rng.randint(0, 2)
    quota = RegionQuota(districts, rng.randint(districts * fewest, districts * most))
    rules = Rules(districts + 1, quota.seats + rng.randint(fewest, most), fewest, most)
    subproblem = Subproblem(instance, rules, "R0", quota)
    objectives = [Objective(criterion, sign) for criterion in QUANTITIES for sign in (1, -1)]
    objectives = [*filter(is_supported, objectives), LOWEST_MAL, LOWEST_MAL]
    if rng.random() < 0.5:  # Only one movement is matched exactly.
        target = Baseline("", rng.choice(["units", "area"]), {u: rng.choice("xyz") for u in ids})
        objectives[objectives.index(Objective(MOVED, 1))] = Objective(MOVED, 1, target)
    plans = every_regional_plan(instance, rules, "R0", quota)
    for objective in rng.sample(objectives, rng.randint(0, 3)) if plans else ():
        subproblem = subproblem.within(
            {objective: subproblem.measure(rng.choice(plans), objective)}
        )
    return subproblem, rng.sample(objectives[:-2], 2), [p for p in plans if passes(subproblem, p)]


def passes(subproblem, plan):
    return all(subproblem.measure(plan, o) <= most for o, most in subproblem.ceilings.items())


def is_legal(subproblem, plan):
    breaches = PlanValidator(subproblem.instance, subproblem.rules).check(plan, subproblem.quota)
    return not breaches and passes(subproblem, plan)


@pytest.fixture(params=["plain", "priced"])
def _both_methods(request, monkeypatch):
    """Small maps skip the linear program and the rising ceilings unless they are made to."""
    if request.param == "priced":
        monkeypatch.setattr(partitioning, "_FEW_COLUMNS", 0)
        monkeypatch.setattr(partitioning, "_FIRST_PASS", 2)
        monkeypatch.setattr("mcpen.solver.exact.optimise._FEW_UNITS", 0)


@pytest.mark.usefixtures("_both_methods")
def test_optima_and_fronts_are_those_of_brute_force():
    for seed in range(300):
        subproblem, goals, plans = random_case(seed)
        vectors = [tuple(subproblem.measure(plan, goal) for goal in goals) for plan in plans]
        best = optimise(subproblem, goals[0], Allowance(math.inf))
        assert best.bound == min(vectors, default=[math.inf])[0], seed
        assert bool(best.plan) == bool(plans), seed
        if best.plan:
            assert is_legal(subproblem, best.plan), seed
            assert subproblem.measure(best.plan, goals[0]) == best.bound, seed
        front = pareto_front(subproblem, goals, Allowance(math.inf), math.inf)
        found = [tuple(subproblem.measure(plan, goal) for goal in goals) for plan in front.plans]
        assert front.complete and sorted(found) == sorted(naive_front(vectors)), seed
        assert all(is_legal(subproblem, plan) for plan in front.plans), seed


@pytest.mark.usefixtures("_both_methods")
def test_a_proof_that_is_cut_short_still_gives_a_valid_bound():
    short = 0
    for seed in range(100):
        subproblem, (goal, _), plans = random_case(seed)
        best = min((subproblem.measure(plan, goal) for plan in plans), default=math.inf)
        for steps in (100, 3_000, 202_000, 5_000_000, 20_000_000):
            bound = optimise(subproblem, goal, Allowance(steps)).bound
            assert bound <= best, seed
            short += bound < best
    assert short > 50


@pytest.mark.parametrize(
    ("quota", "criterion", "optimum"),
    [
        ((8, 61), D, 716_811.65),
        ((8, 61), T, 170_799.92),
        ((8, 61), CUT_EDGES, 66),
        ((9, 61), T, 213_348.89),
        ((9, 60), D, 590_540.26),
    ],
)
def test_santiago_s_known_optima_at_its_lowest_mal(chile, quota, criterion, optimum):
    subproblem = Subproblem(chile.instance, CHILE_RULES, "Metropolitana", RegionQuota(*quota))
    subproblem, goal = (
        subproblem.within({LOWEST_MAL: abs(subproblem.gap)}),
        Objective.best(criterion),
    )
    best = optimise(subproblem, goal, Allowance(math.inf))
    assert goal.value(best.bound, subproblem.nation) == pytest.approx(optimum, abs=0.005)
    assert subproblem.measure(best.plan, goal) == best.bound and is_legal(subproblem, best.plan)


@pytest.mark.slow
def test_santiago_s_worst_gap_meets_the_best_known(chile):
    subproblem = Subproblem(chile.instance, CHILE_RULES, "Metropolitana", RegionQuota(9, 60))
    goal = Objective.best(MAL_MAX)
    best = optimise(subproblem, goal, Allowance(math.inf))
    assert goal.value(best.bound, subproblem.nation) == pytest.approx(0.08517, abs=5e-6)
    assert subproblem.measure(best.plan, goal) == best.bound and is_legal(subproblem, best.plan)
