"""Picks in files that the release wrote, and in files that cannot be written."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.errors import InputError, ReadOnlyError
from mcpen.services.edit import edit_plan
from mcpen.services.pick import nation_around, pick_plan
from mcpen.services.query import answer_query
from mcpen.store.database import Database
from mcpen.store.owners import this_process
from tests.conftest import solve_into

NEW_ANSWER = "min T"
"""No run stores this national plan by itself."""


@pytest.fixture
def old_file(tmp_path):
    """Three runs: on one region, with the pick `south`; finished; and interrupted."""
    return shutil.copyfile(Path(__file__).parents[1] / "store/version-1-full.db", tmp_path / "a.db")


def change(path, sql, *values):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(sql, values)


def run_around(database, name):
    """Give the run that the UI chooses around a pick, having checked that its answer holds it."""
    (pick,) = (pick for pick in database.picks() if pick.name == name)
    scope, text = nation_around(database, [pick])
    (nation,) = answer_query(database, text, run_id=scope.run.run_id).answer.plans
    assert database.parts(nation)[pick.plan.region].fingerprint == pick.plan.fingerprint
    return scope.run.run_id


def test_an_old_name_that_is_now_a_keyword_stays_but_is_not_given_anew(old_file):
    change(old_file, "UPDATE picks SET name = 'deviation_range' WHERE name = 'south'")
    with Database(old_file) as database:
        for name in (None, "deviation_range"):
            pick = pick_plan(database, "deviation_range", name, f"as {name}").pick
            assert (pick.name, pick.note) == ("deviation_range", f"as {name}")
        pick_plan(database, "deviation_range", "south")
        with pytest.raises(InputError, match="part of a query"):
            pick_plan(database, "south", "deviation_range")


def test_the_nation_around_a_pick_comes_from_a_finished_run(old_file):
    with Database(old_file) as database:
        assert run_around(database, "south") == 2


def test_the_nation_around_a_pick_comes_from_a_run_that_can_include_it(town, town_folder, tmp_path):
    pairs = tmp_path / "pairs.csv"
    pairs.write_text("a,b,rule\n000000,000001,together\n")
    narrow = solve_into(town.path, town_folder, only="R0", pairs=str(pairs), allocation="current")
    pick_plan(town, "min MAL", "paired", run_id=narrow.run_id, region="R0")
    solve_into(town.path, town_folder, seats=14, method="paper", effort=0.01)
    assert run_around(town, "paired") == 1


def test_a_new_answer_is_refused_for_the_real_reason(old_file):
    change(
        old_file, "UPDATE runs SET status = 'running', owner = ? WHERE run_id = 3", this_process()
    )
    with Database(old_file) as database:
        (answer,) = answer_query(database, NEW_ANSWER).answer.plans
        assert answer.plan_id == 0
        with pytest.raises(ReadOnlyError, match="an older mcpen is still solving"):
            pick_plan(database, NEW_ANSWER, "wide")
        best = edit_plan(database, NEW_ANSWER, improve="D").improvements[0]
        with pytest.raises(ReadOnlyError, match="an older mcpen is still solving"):
            edit_plan(
                database, NEW_ANSWER, [f"{best.unit.id}={best.target}"], save=True, labels=True
            )


@pytest.mark.parametrize("region", [None, "R0"])
def test_a_shortlisted_pick_records_a_query_that_it_passes(town, region):
    with Study(town.path) as study:
        plan = study.shortlist("min MAL where D > 0", 2, region=region).plans[1]
        for query in ("where D < 0", "min MAL", f"where D > {plan.scores['d'] + 1}"):
            with pytest.raises(InputError, match="is not among the plans"):
                study.pick(plan, "other", query=query)
        assert not study.picks()
        assert study.pick(plan, "other", query="min MAL where D > 0").query == "where D > 0"


def test_a_note_through_another_query_leaves_the_recorded_one(town):
    pick_plan(town, "min MAL", "fairest")
    assert pick_plan(town, "min MAL where D > 0", None, "why").pick.query == "min MAL"
