"""Annealing alone, with no proof beside it: against brute force, and on maps too large for that."""

import random
import re
import shutil

import numpy as np
import pytest

import mcpen
from mcpen.errors import NoAnswerError, TooHardError
from mcpen.model.criteria import CRITERIA, G
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.model.subproblem import LOWEST_MAL, Objective
from mcpen.query.scope import find_scope
from mcpen.query.search import candidates, driver
from mcpen.query.search.refinement import Ending
from mcpen.services.query import answer_query
from mcpen.services.search import SearchSettings
from mcpen.services.verify import verify_database
from mcpen.solver.phase2.starts import random_start
from mcpen.solver.region import Region
from mcpen.solver.targeted.population import Population
from mcpen.solver.targeted.problem import TargetedProblem
from mcpen.store.database import Database
from mcpen.support.progress import Observer
from tests.instances import grid, plan_of, write_folder
from tests.legal_plans import every_national_plan
from tests.query.oracle import Candidate, moved
from tests.query.proof.test_against_brute_force import random_test, solved_map

MAPS, QUERIES = 40, 3
WEIGHTS = {
    "population": lambda unit: unit.population,
    "units": lambda _: 1,
    "area": lambda unit: round(unit.area),
}


@pytest.fixture(autouse=True)
def _no_proofs(monkeypatch):
    monkeypatch.setattr(driver, "refine", lambda *_, **__: Ending.STUCK)


def value_of(database, text, search=None, **options):
    try:
        return answer_query(database, text, search=search, **options).answer.guarantee.value
    except NoAnswerError:
        return None


def follows_seat_rule(instance, rules, plan):
    for districts in Scorer(instance, rules.seats).by_region(plan).values():
        seats = {frozenset(d.units): d.seats for d in plan.districts if d in districts}
        by_rule = plan_of(instance, rules, list(seats), sum(seats.values()))
        if any(seats[d.units] != d.seats for d in by_rule.districts):
            return False
    return True


def random_goal(rng, instance, current):
    """A goal, its sign, and how to measure a candidate on it."""
    if rng.random() < 0.2:
        by = rng.choice(list(WEIGHTS))
        return (
            f"closest to current by {by}",
            1,
            lambda c: moved(instance, c.plan, current, WEIGHTS[by]),
        )
    criterion = rng.choice(CRITERIA)
    sign = criterion.sign * rng.choice([1, 1, -1])
    text = f"{'min' if sign > 0 else 'max'} {criterion.name}"
    return text, sign, lambda c: c.scores[criterion.column]


@pytest.mark.slow
def test_it_finds_the_best_plan_of_a_small_nation_that_follows_the_seat_rule(tmp_path):
    improved = 0
    for seed in range(MAPS):
        rng, folder = random.Random(1_000 + seed), tmp_path / str(seed)
        if not (current := solved_map(rng, folder, keeps=False)):
            continue
        with Database(folder / "mcpen.db") as database:
            run = database.run()
            instance, scorer = database.instance(run), Scorer(database.instance(run), run.seats)
            fixed = run.settings["allocation"] and database.leading_allocation(run)
            plans = every_national_plan(instance, run.rules, fixed)
            legal = [Candidate(plan, scorer.score(plan)) for plan in plans]
            for _ in range(QUERIES):
                text, sign, measure = random_goal(rng, instance, current)
                tests = [
                    random_test(rng, legal, run.criteria, None) for _ in range(rng.randint(0, 2))
                ]
                text += f" where {' and '.join(test[0] for test in tests)}" if tests else ""
                passing = [c for c in legal if all(test[2](c) for test in tests)]
                stored = value_of(database, text)
                found = value_of(database, text, SearchSettings(effort=0.1))
                improved += found != stored
                assert found is None or found in map(measure, passing), (seed, text)
                by_rule = [c for c in passing if follows_seat_rule(instance, run.rules, c.plan)]
                if by_rule and not run.settings["require"]:
                    assert found is not None, (seed, text)
                    assert sign * found <= min(sign * measure(c) for c in by_rule), (seed, text)
            assert not verify_database(database).faults, seed
    assert improved > MAPS / 4


@pytest.fixture(scope="module")
def solved_grid(tmp_path_factory):
    """A run that optimised only MAL, and drew only the first of two regions of 50 units."""
    folder = write_folder(tmp_path_factory.mktemp("grid"), grid(10, 10, regions=2))
    rules = {"districts": 6, "seats": 18, "min_seats": 2, "max_seats": 4}
    mcpen.solve(folder, db=folder / "mcpen.db", effort=0.01, criteria="mal", only="R0", **rules)
    return folder / "mcpen.db"


@pytest.fixture
def database(solved_grid, tmp_path):
    with Database(shutil.copy(solved_grid, tmp_path / "copy.db")) as opened:
        yield opened


def fingerprints(database):
    return [plan.fingerprint for plan in database.run_plans(database.run())]


def test_it_draws_the_regions_that_the_run_left_out(database):
    text = "min cut_edges where MAL <= 5 and together(000000, 004003) and apart(009000, 009001)"
    assert value_of(database, text) is None
    answer = answer_query(database, text, search=SearchSettings(effort=0.03)).answer
    district = database.load_plan(answer.plans[0]).assignment
    assert district["000000"] == district["004003"]
    assert district["009000"] != district["009001"]
    assert answer.plans[0].scores["mal"] <= 5
    assert answer.guarantee.value <= 26  # Two straight cuts in each region make 20.
    assert not verify_database(database).faults


def test_it_draws_a_quota_that_has_no_archive(database):
    search = SearchSettings(effort=0.02)
    assert (
        value_of(database, "max D", search, region="R1:2/7")
        > value_of(database, "min D", search, region="R1:2/7") * 1.5
    )
    described = find_scope(database, None, "R1:2/7").describe()
    assert re.search(r"R1:2/7: [1-9]\d* plans found for particular goals\.", described)


def test_it_keeps_to_the_known_quotas_where_there_are_too_many(database, monkeypatch):
    def refuse(*_):
        raise TooHardError("Too many.")

    monkeypatch.setattr(candidates, "Relaxation", refuse)
    assert value_of(database, "min cut_edges where MAL <= 5", SearchSettings(effort=0.02)) <= 26


def test_the_plans_depend_on_the_seed_but_not_on_the_workers(solved_grid, tmp_path):
    found = []
    for seed, workers in (1, 1), (1, 3), (2, 3):
        with Database(shutil.copy(solved_grid, tmp_path / f"{seed}-{workers}.db")) as database:
            search = SearchSettings(seed=seed, effort=0.02, workers=workers)
            answer_query(database, "min D where MAL <= 3", search=search)
            found.append(fingerprints(database))
    assert found[0] == found[1] != found[2]


def test_stopping_keeps_the_best_answer_so_far(database):
    class Impatient(Observer):
        def progress(self, fraction):
            self.stopping = fraction > 1e-5

    search = SearchSettings(effort=1_000)
    assert value_of(database, "min D where MAL <= 5", search, observer=Impatient())
    assert not verify_database(database).faults


def test_a_near_miss_that_is_ahead_on_a_flat_goal_stays_among_the_starts():
    instance, quota = grid(4, 4), RegionQuota(2, 2)
    region = Region(instance, Rules(2, 2, 1, 1), "R0", quota)
    target = TargetedProblem.of(region, [Objective.best(G), LOWEST_MAL], axes=2)
    rng = np.random.default_rng(0)
    labels = np.array([random_start(target.problem, rng) for _ in range(60)])
    plans = target.measured(labels)
    limit = plans.values[plans.values[:, 0] == plans.values[:, 0].min(), 1].min() - 1
    limited = target.for_quota(quota, {LOWEST_MAL: limit})
    population = Population(limited, labels[:0])
    population.join(limited.measured(labels))
    assert population.starts.values[:, 0].min() < population.points[:, 0].min()
