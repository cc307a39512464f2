"""The compiled kernels against the plain model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcpen.model.criteria import CRITERIA
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.model.validation import PlanValidator
from mcpen.solver.kernels.enumeration import new_enumeration
from mcpen.solver.phase2.anneal_setup import RunMix
from mcpen.solver.phase2.annealing import Annealing, with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.enumeration import Enumeration
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.tasks import Exploration
from mcpen.solver.region import Region
from mcpen.solver.results import unpacked
from tests.instances import grid, legal_plans, naive_front, plan_of, rich_cases

goal_sets = st.sets(st.sampled_from(CRITERIA), min_size=1).map(
    lambda goals: sorted(goals, key=CRITERIA.index)
)


def whole(case):
    instance, rules = case
    return Region(instance, rules, "R0", rules.total)


def scattered(region, seed):
    labels = np.random.default_rng(seed).permutation(len(region.units)) % region.quota.districts
    return labels.astype(np.int16)


def connected(region, seed):
    return repair(region.problem(CRITERIA), scattered(region, seed), np.random.default_rng(seed))


def plain_vectors(region, plans, goals):
    scorer = Scorer(region.instance, region.rules.seats)
    return [tuple(goal.sign * scorer.score(plan)[goal.column] for goal in goals) for plan in plans]


def values(region, archive, goals):
    return [
        tuple(goal.value(ticks, region.nation) for goal, ticks in zip(goals, row, strict=True))
        for row in archive.vectors.tolist()
    ]


def check_against_plain_model(region, archive, goals):
    plans = [unpacked(region, row).plan for row in archive.labels]
    assert plans
    assert values(region, archive, goals) == plain_vectors(region, plans, goals)
    validator = PlanValidator(region.instance, region.rules)
    assert not any(validator.check(plan, region.quota) for plan in plans)


@given(rich_cases(units=(2, 150), most_districts=12), st.integers(0, 99))
def test_scores_and_seats_equal_the_plain_models_to_the_last_digit(case, seed):
    region = whole(case)
    plan, scores = unpacked(region, scattered(region, seed))
    assert plan == plan_of(
        *case, [district.units for district in plan.districts], region.quota.seats
    )
    assert scores == Scorer(region.instance, region.rules.seats).score(plan)


@given(rich_cases(units=(2, 100), most_districts=12), st.integers(0, 99))
def test_repair_connects_every_district_and_keeps_its_root(case, seed):
    region = whole(case)
    before, after = scattered(region, seed), connected(region, seed)
    assert PlanValidator(*case).check(unpacked(region, after).plan) == []
    _, roots = np.unique(before, return_index=True)
    assert list(after[roots]) == list(before[roots])


@given(rich_cases(units=(3, 90), most_districts=7), goal_sets, st.integers(0, 99))
def test_annealing_keeps_plans_legal_and_scores_true(monkeypatch, case, goals, seed):
    monkeypatch.setattr("mcpen.solver.phase2.annealing.moves_per_task", lambda _: 2_000)
    region = whole(case)
    start = connected(region, seed)
    problem = with_steps(region.problem(goals), start, seed)
    result = Annealing(problem, Archive.empty(problem).vectors, start[None], seed, RunMix()).run()
    check_against_plain_model(region, result.plans, goals)


@given(rich_cases(units=(2, 8)), goal_sets, st.integers(0, 99))
def test_a_neighbourhood_is_every_legal_transfer_and_exchange(case, goals, seed):
    region = whole(case)
    start, problem = connected(region, seed), region.problem(goals)
    reachable = {tuple(start)}
    for unit in range(len(start)):
        for other in range(len(start)):
            transfer, exchange = start.copy(), start.copy()
            transfer[unit], exchange[[unit, other]] = start[other], start[[other, unit]]
            reachable |= {
                tuple(row) for row in (transfer, exchange) if len(set(row)) == len(set(start))
            }
    plans = [unpacked(region, row).plan for row in np.array(sorted(reachable), np.int16)]
    legal = [plan for plan in plans if not PlanValidator(*case).check(plan)]
    result = Exploration(problem, Archive.empty(problem).vectors, start[None]).run()
    check_against_plain_model(region, result.plans, goals)
    assert set(values(region, result.plans, goals)) == naive_front(
        plain_vectors(region, legal, goals)
    )


def enumerate_all(region, goals):
    problem = region.problem(goals)
    archive, enumeration, count = Archive.empty(problem), new_enumeration(problem), 0
    while enumeration.depth[0]:
        result = Enumeration(problem, archive.vectors, enumeration).run()
        archive, enumeration, count = (
            archive.join([result.plans]),
            result.enumeration,
            count + result.evaluations,
        )
    return archive, count


@given(rich_cases(units=(2, 8), most_districts=5), goal_sets)
def test_enumeration_meets_each_legal_plan_once(monkeypatch, case, goals):
    monkeypatch.setattr("mcpen.solver.phase2.enumeration.steps_per_task", lambda _: 7)
    region = whole(case)
    archive, count = enumerate_all(region, goals)
    plans = legal_plans(*case, "R0", region.quota)
    assert count == len(plans)
    assert set(values(region, archive, goals)) == naive_front(plain_vectors(region, plans, goals))


def test_enumeration_counts_the_cuts_of_a_grid_into_two_pieces():
    # OEIS A068416 gives 627 for 4 × 4 and 16,213 for 5 × 5.
    for side, cuts in ((4, 627), (5, 16_213)):
        assert enumerate_all(whole((grid(side, side), Rules.of(2))), CRITERIA)[1] == cuts


@pytest.mark.parametrize(
    ("name", "seats", "splits", "front", "best"),
    [
        ("Valparaíso", 16, 35_708, 49, (0.21513, 0.21586, 1_309_253, 10_544, -149_018)),
        ("Maule", 9, 386_428, 50, (0.06462, 0.06462, 1_329_396, 62_219, -210_806)),
        ("Araucanía", 9, 1_016_008, 50, (0.06023, 0.06023, 1_557_284, 172_550, -205_801)),
    ],
)
def test_the_known_fronts_of_chile(chile, name, seats, splits, front, best):
    region = Region(chile.instance, Rules(28, 155, 3, 8), name, RegionQuota(2, seats))
    archive, count = enumerate_all(region, CRITERIA[:5])
    lowest = np.min(values(region, archive, CRITERIA[:5]), axis=0)
    assert (count, len(archive)) == (splits, front)
    assert (*lowest[:2].round(5), *lowest[2:].round()) == best
