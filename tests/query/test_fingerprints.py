"""Fingerprints as PLAN, within a database and across two."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from mcpen import InputError, Study
from tests.conftest import solve_into

UNSTORED_NATION = "min T then max D"


@pytest.fixture
def study(town):
    with Study(town.path) as opened:
        yield opened


def forge(path, plan_id, fingerprint):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(
            "UPDATE plans SET fingerprint = ? WHERE plan_id = ?", [fingerprint, plan_id]
        )


def test_every_stored_plan_is_found_by_its_fingerprint_or_its_start(study):
    for row in study.sql("SELECT DISTINCT fingerprint FROM v_plans")[::3]:
        whole = row["fingerprint"]
        for text in (whole, whole[:8].upper()):
            assert study.plan(text).fingerprint == whole


def test_a_fingerprint_works_inside_queries(study):
    part = study.plan("max D", region="R0")
    assert study.plan(f"closest to {part.fingerprint[:9]}", region="R0") == part
    nation = study.plan(f"min MAL where includes({part.fingerprint})")
    assert study.plan(nation, region="R0") == part
    assert study.plan(f'max D where D <= "{part.fingerprint}"', region="R0") == part


def test_a_start_that_is_short_shared_or_unknown_is_refused(study, town):
    first, second = study.query("min D top 2", region="R0").plans
    forge(town.path, first.plan_id, "abcdef0123456789")
    forge(town.path, second.plan_id, "abcdef01ffffffff")
    assert study.plan("abcdef012").plan_id == first.plan_id
    for text, message in {
        "abcdef01": "abcdef0123456789, abcdef01ffffffff",
        "abcdef": "at least 8",
        "abcdef0100000000": "has the fingerprint abcdef0100000000",
        "closest to abcdef0100000000": "has the fingerprint abcdef0100000000",
        "1234567812345678": "id or fingerprint",
    }.items():
        with pytest.raises(InputError, match=message):
            study.plan(text)


@pytest.mark.parametrize("digits", ["1234567890123456", "0000000000000001"])
def test_a_fingerprint_of_digits_is_not_taken_for_an_id(study, town, digits):
    plan = study.plan("max D", region="R1")
    forge(town.path, plan.plan_id, digits)
    assert study.plan(digits).plan_id == study.plan(digits[:8]).plan_id == plan.plan_id != 1
    assert study.plan("1").plan_id == study.plan("001").plan_id == 1


def test_a_name_wins_over_a_fingerprint(study):
    one, other = study.query("min D top 2", region="R0").plans
    name = next(p.fingerprint for p in (one, other) if p.fingerprint.strip("0123456789e"))
    picked = other if name == one.fingerprint else one
    study.pick(picked, name)
    assert study.plan(name).plan_id == picked.plan_id


def test_the_run_that_is_asked_comes_first(study, town, town_folder):
    shared, lone = (study.plan("min MAL", region=region) for region in ("R0", "R1"))
    run = solve_into(town.path, town_folder, only="R0")
    for run_id in (1, run.run_id):
        with Study(town.path, run=run_id) as asked:
            assert (asked.plan(shared.fingerprint).run_id, asked.notes) == (run_id, [])
            assert asked.plan(lone.fingerprint) == lone
            assert any("taken from run 1" in note for note in asked.notes) == (run_id != 1)


def test_a_nation_is_found_in_a_database_that_has_not_stored_it(
    study, solved_town, tmp_path, mcpen, monkeypatch
):
    nation = study.plan(UNSTORED_NATION)
    (shown,) = json.loads(mcpen("show", nation.plan_id, "--format", "json").stdout)
    with Study(shutil.copy(solved_town, tmp_path / "small.db")) as other:
        assert not other.sql(f"SELECT 1 FROM v_plans WHERE fingerprint = '{nation.fingerprint}'")
        pick = other.pick(nation.fingerprint[:10], "cited")
        assert (pick.plan.scores, pick.query) == (nation.scores, None)
    monkeypatch.setattr("mcpen.query.national.ranking.MAX_LISTED", 1)
    with Study(shutil.copy(solved_town, tmp_path / "large.db")) as other:
        with pytest.raises(InputError, match="parts_query"):
            other.plan(nation.fingerprint)
        assert other.plan(shown["parts_query"]).fingerprint == nation.fingerprint
        assert other.plan(nation.fingerprint).scores == nation.scores
    assert shown["parts_query"] not in mcpen("show", nation.plan_id, "--no-map").stderr
    study.pick(nation, "cited")
    assert shown["parts_query"] in mcpen("show", "cited", "--no-map").stderr


def test_a_pick_keeps_its_query_wherever_picks_are_listed(study, mcpen):
    text = "min D given MAL*"
    plan = study.pick(text, "compact").plan
    assert study.pick("compact", "tidy").query == text
    assert study.pick(study.plan("max D"), "by_id").query is None
    assert study.sql("SELECT query FROM v_picks WHERE name = 'tidy'") == [{"query": text}]
    rows = json.loads(mcpen("picks", "--format", "json").stdout)
    assert {row["name"]: row["query"] for row in rows} == {"tidy": text, "by_id": None}
    assert f"{plan.fingerprint}, from the query: {text}" in mcpen("picks").stdout
    assert mcpen("picks", "--format", "csv").stdout.splitlines()[0].endswith(",query")
    study.unpick(plan.fingerprint[:8])
    assert [pick.name for pick in study.picks()] == ["by_id"]
