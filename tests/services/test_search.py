"""`query --search`, as analysts use it. tests/query/proof holds its proofs to brute force."""

import json
import shlex
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import Scorer
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope
from mcpen.services.common.answers import noted_answer, search_hint
from mcpen.services.query import answer_query
from mcpen.services.search import SearchSettings, search_scope
from mcpen.store import connection
from mcpen.store.database import Database
from mcpen.support.progress import Observer
from tests.conftest import CITY_FLAGS, solve_into
from tests.legal_plans import every_regional_plan


@pytest.fixture
def town(narrow_town):
    return narrow_town


def ask(mcpen, *arguments):
    return json.loads(mcpen("query", *arguments, "--format", "json").stdout)


def legal_values(database, region, quota, column):
    run = database.run()
    instance = database.instance(run)
    scorer = Scorer(instance, run.seats)
    return [
        scorer.score(p)[column] for p in every_regional_plan(instance, run.rules, region, quota)
    ]


def test_the_hint_is_a_command_that_finds_and_proves_the_optimum(mcpen, town):
    archive = next(a for a in town.archives(town.run()) if a.districts == 2)
    query = "max D", "--region", str(archive)
    (before,) = ask(mcpen, *query)
    mcpen("pick", before["plan_id"], "--name", "before")
    stored = town.run_plans(town.run())
    mcpen(
        *shlex.split(mcpen("query", *query).stderr.split("stored plans: mcpen")[1].splitlines()[0])
    )

    (after,) = ask(mcpen, *query)
    optimum = max(legal_values(town, archive.region, archive.quota, "d"))
    assert before["d"] < optimum <= before["bound"] and not before["proven"]
    assert (after["d"], after["bound"], after["proven"]) == (optimum, optimum, True)
    assert (after["run_id"], after["kind"]) == (1, "found")
    assert town.run_plans(town.run())[: len(stored)] == stored
    assert repr(optimum) in mcpen("sql", "SELECT bound FROM v_bounds", "--format", "csv").stdout
    mcpen("verify")


def test_only_the_rows_that_meet_the_bound_are_proven(mcpen, town):
    rows = ask(mcpen, "min D top 2", "--region", "R0", "--search")
    assert [row["proven"] for row in rows] == [True, False]
    header = mcpen("query", "closest to current", "--format", "csv").stdout.splitlines()[0]
    assert ",parent_id,distance," in header and header.endswith(",proven,bound")


def test_districts_and_seats_that_have_no_archive_yet(mcpen, town_folder, tmp_path):
    solve_into(tmp_path / "mcpen.db", town_folder, method="paper", only="R1", effort=0.1)
    assert "--search" in mcpen("query", "min MAL", "--region", "R1:1/3", status=2).stderr
    (plan,) = ask(mcpen, "min T", "--region", "R0:2/5", "--search")
    with Database(tmp_path / "mcpen.db") as database:
        assert plan["t"] == min(legal_values(database, "R0", RegionQuota(2, 5), "t"))
    assert ask(mcpen, "min MAL", "--search")[0]["proven"]
    refusal = mcpen("query", "min D", "--region", "R0:2/9", "--search", status=2).stderr
    assert "2 districts of at most 4 seats hold 8, not 9" in refusal
    mcpen("verify")


def test_a_test_that_no_stored_plan_passes_is_told_from_one_that_none_can(mcpen, town):
    text = "min D where together(000000, 002003) and apart(000000, 000001)"
    assert "not stored may pass" in mcpen("query", text, "--region", "R0", status=1).stderr
    text = "min D where together(000000, 000001, 000002) and apart(000000, 000002)"
    assert "It is proven" in mcpen("query", text, "--search", status=1).stderr


def test_compromise_and_a_query_with_no_goal_are_searched_too(mcpen, town):
    (plan,) = ask(mcpen, "compromise where together(000000, 002003)", "--search")
    assert (plan["proven"], plan["bound"]) == (False, None)
    assert ask(mcpen, "where cut_edges >= 7", "--region", "R0", "--search")
    assert ask(mcpen, "where together(003000, 005003) and cut_edges >= 13", "--search")


def test_the_same_seed_and_effort_give_the_same_plans_and_bounds(city, tmp_path):
    solve_into(tmp_path / "a.db", city, criteria="mal,t", **CITY_FLAGS)
    shutil.copy(tmp_path / "a.db", tmp_path / "b.db")
    stored = []
    for name, workers in (("a.db", 1), ("b.db", 2)):
        with Study(tmp_path / name) as study:
            text = "min cut_edges where MAL <= 3"
            before = study.query(text).plans[0].scores["cut_edges"]
            answer = study.query(text, search=True, effort=0.05, workers=workers)
            assert answer.bound <= answer.plans[0].scores["cut_edges"] < before
            stored.append([study.sql(f"SELECT * FROM {view}") for view in ("v_plans", "v_bounds")])
    assert stored[0] == stored[1]


class StopsAfter(Observer):
    def __init__(self, pulses):
        self.pulses = pulses

    def pulse(self):
        self.pulses -= 1
        self.stopping |= self.pulses < 0
        super().pulse()


def test_a_search_that_is_stopped_keeps_what_it_found(mcpen, town):
    text, before = "max cut_edges where MAL <= 25", town.count_plans(town.run())
    result = answer_query(town, text, search=SearchSettings(), observer=StopsAfter(15))
    assert result.interrupted and not result.answer.proven
    assert town.count_plans(town.run()) > before
    assert ask(mcpen, text, "--search")[0]["proven"]
    mcpen("verify")


def test_verify_finds_a_bound_that_a_stored_plan_beats(mcpen, town):
    ask(mcpen, "max D", "--region", "R0", "--search")
    with closing(sqlite3.connect(town.path)) as file, file:
        file.execute("UPDATE bounds SET ticks = ticks + 1 WHERE goal = 'max d'")
    assert "beats a bound" in mcpen("verify", status=1).stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--time-limit", "5"], "--time-limit is for a search"),
        (["--search", "--effort", "0"], "--effort is 0"),
        (["--search", "--explain"], "do not go together"),
    ],
)
def test_flags_that_make_no_sense(mcpen, town, flags, cause):
    assert cause in mcpen("query", "min D", *flags, status=2).stderr


def test_a_read_only_database_is_refused_before_any_work(mcpen, town, monkeypatch):
    monkeypatch.setattr(
        "mcpen.store.session.connect", lambda path, wait: connection.connect(path, "ro")
    )
    refusal = mcpen("query", "max D", "--search", status=2).stderr
    assert "writable" in refusal and "Bounding" not in refusal


def test_an_unfinished_run_of_the_last_release_goes_on_from_its_stored_plans(mcpen, tmp_path):
    shutil.copyfile(Path(__file__).parents[1] / "store/version-1-full.db", tmp_path / "mcpen.db")
    with Database(tmp_path / "mcpen.db") as database:
        (run,) = [run for run in database.runs() if run.status == "interrupted"]
        before, picks = database.run_plans(run), database.picks()
        assert "goes on from its stored plans" in mcpen("solve", "--resume").stderr
        after = database.run(run.run_id)
        assert after.status == "finished" and database.picks() == picks
        assert database.run_plans(run)[: len(before)] == before
    for criterion in run.criteria:
        assert ask(mcpen, criterion.goal, "--run", run.run_id)[0]["proven"]
    assert ask(mcpen, "min MAL", "--run", run.run_id)[0]["mal"] == after.mal_best
    mcpen("verify")


def test_a_front_that_has_lost_a_plan_proves_nothing(mcpen, town):
    query = "min D where MAL <= 25", "--region", "R0"
    (best,) = ask(mcpen, *query, "--search")
    ask(mcpen, "min D where MAL <= 25", "--search")
    fronts = town.proven_fronts(town.run(), "R0")
    with closing(sqlite3.connect(town.path)) as file, file:
        file.execute("UPDATE plans SET kind = 'retired' WHERE plan_id = ?", [best["plan_id"]])
    lost = {front.quota for front in set(fronts) - set(town.proven_fronts(town.run(), "R0"))}
    assert lost == {RegionQuota(best["districts"], best["seats"])}


def test_a_later_goal_is_not_passed_off_as_proven(mcpen, town):
    query = "query", "min MAL then max cut_edges", "--region", "R0"
    mcpen("query", "min MAL", "--region", "R0", "--search")
    before = mcpen(*query).stderr
    assert "only best found on cut_edges" in before and "--search" in before
    assert "Proven optimal" in mcpen(*query, "--search").stderr


def test_a_ceiling_that_lets_nothing_move_is_proven_without_a_search(mcpen, chile_path):
    for criterion in ("MAL", "MAL_j*", "D"):
        (plan,) = ask(mcpen, f"min {criterion} where moved <= 0", "--db", chile_path)
        assert plan["proven"] and plan["moved"] == 0


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (SearchSettings(), "--effort 10"),
        (SearchSettings(effort=10, seed=3), "--effort 100 --seed 3"),
        (SearchSettings(effort=2, time_limit=1.5), "--time-limit 15"),
        (SearchSettings(effort=500_000), "--effort 1000000"),
    ],
)
def test_the_hint_asks_for_more_than_the_last_search_had(town, settings, words):
    runner = QueryRunner(Scope(town, town.run()), "min D")
    assert f"--search {words}" in search_hint(runner, settings)


def test_effort_beside_a_time_limit_gets_a_note(mcpen, town):
    query = "query", "min MAL", "--search", "--time-limit", "5"
    assert "--effort is ignored" in mcpen(*query, "--effort", "1").stderr
    assert "--effort is ignored" not in mcpen(*query).stderr


def test_a_proof_that_the_run_lacks_is_explained(town):
    for proven in (False, True):
        scope = search_scope(Scope(town, town.run()), "min MAL", SearchSettings(), Observer())
        run = replace(scope.run, proven=proven)
        answer = noted_answer(QueryRunner(Scope(town, run), "min MAL"))
        assert answer.proven
        assert any("run's own `proven`" in note for note in answer.notes) != proven
