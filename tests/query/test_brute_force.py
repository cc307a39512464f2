"""Random queries against looking at every plan."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.errors import NoAnswerError
from mcpen.model.instance import Instance
from mcpen.model.packing import pack
from mcpen.model.plan import Plan
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.query.national.highlights import curves
from mcpen.query.national.pool import Pool
from mcpen.query.rescoring import rescore_plan
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope
from mcpen.services.pick import pick_plan
from mcpen.store.database import Database
from mcpen.store.found import store_found
from tests.conftest import solve_without_tradeoffs
from tests.instances import enriched, grid, naive_front, write_folder
from tests.query.oracle import Candidate, draw_query, national_candidates, regional_candidates


def regular(instance):
    """Few distinct populations on a true lattice, so that plans tie on every criterion."""
    units = [
        replace(
            u,
            population=100 * (1 + int(u.id) % 3),
            x=1000.0 * int(u.id[3:]),
            y=1000.0 * int(u.id[:3]),
        )
        for u in instance.units
    ]
    return Instance.of("regular", units, instance.borders)


def add_found_plans(database, run):
    """Give each region two plans with a seat more or fewer, which no archive has."""
    instance = database.instance(run)
    scorer = Scorer(instance, run.seats)
    for archive in database.archives(run):
        if archive.is_leading:
            districts = database.load_plan(database.candidates(archive)[0]).districts
            smallest, *middle, largest = sorted(districts, key=lambda district: district.seats)
            plans = [
                Plan.joined(instance, [Plan((low, *middle, high))])
                for low, high in [
                    (smallest._replace(seats=smallest.seats + 1), largest),
                    (smallest, largest._replace(seats=largest.seats - 1)),
                ]
            ]
            packed = [pack(instance, ScoredPlan(plan, scorer.score(plan))) for plan in plans]
            store_found(database, run, archive.region, packed)
    pool = Pool(database, run)
    pool.keep(curves(pool))


@pytest.fixture(scope="module", params=["varied", "regular", "range"])
def world(request, tmp_path_factory):
    instance = grid(9, 3, seed=5, regions=3)
    instance = regular(instance) if request.param == "regular" else instance
    instance = enriched(instance, seed=1)
    halves = [(u.id, f"{u.region}{u.id[3:] == '000'}") for u in instance.units]
    folder = write_folder(tmp_path_factory.mktemp("world"), instance, plans={"current": halves})
    run = solve_without_tradeoffs(
        folder / "mcpen.db",
        folder,
        districts=7,
        seats=24,
        min_seats=2,
        max_seats=6,
        archive_limit=10,
        criteria="mal,d,g,t,deviation_range" if request.param == "range" else "mal,mal_max,d,g,t",
    )
    with Database(folder / "mcpen.db") as database:
        if request.param == "varied":
            add_found_plans(database, run)
        candidates = national_candidates(database, run)
        assert len(candidates) > 100
        stored = sorted(database.national_plans(run), key=lambda plan: plan.plan_id)
        pick_plan(database, stored[len(stored) // 2], "middling", None)
        yield database, run, candidates


def check(data, scope, candidates):
    database, run = scope.database, scope.run
    named = {}
    for name, plan in {**database.references(run), "middling": database.picks()[0].plan}.items():
        rescored = rescore_plan(database, plan, run, scope.region)
        named[name] = Candidate(rescored.plan, rescored.scores)
    text, fingerprints, tied, counts = draw_query(
        data.draw, database.instance(run), candidates, named, run.criteria
    )
    if not fingerprints:
        with pytest.raises(NoAnswerError, match=r"No (stored )?plan (passes|joins)"):
            _ = QueryRunner(scope, text).answer
        return
    runner = QueryRunner(scope, text)
    assert [plan.fingerprint for plan in runner.answer.plans] == fingerprints, text
    assert runner.answer.tied == tied, text
    assert [step.left for step in runner.steps()] == counts, text
    assert runner.ranked_ids()[: len(fingerprints)] == [
        plan.plan_id for plan in runner.answer.plans
    ]
    with closing(sqlite3.connect(database.path)) as connection:
        assert [row[4] for row in connection.execute(runner.explain())] == fingerprints, text


@settings(max_examples=150)
@given(st.data())
def test_regional_queries(world, data):
    database, run, _ = world
    archive = data.draw(st.sampled_from(database.archives(run)))
    check(data, Scope(database, run, archive), regional_candidates(database, archive))


@settings(max_examples=120)
@given(st.data())
def test_national_queries(world, data):
    database, run, candidates = world
    check(data, Scope(database, run), candidates)


@pytest.mark.parametrize(("column", "sign"), [("d", 1), ("g", 1), ("t", -1)])
def test_a_run_stores_the_whole_trade_off_curve_where_it_is_short(world, column, sign):
    database, run, candidates = world
    stored = [plan.scores for plan in database.national_plans(run)]

    def front(rows):
        return naive_front({(row["mal"], sign * row[column]) for row in rows})

    assert front(stored) == front(candidate.scores for candidate in candidates)
