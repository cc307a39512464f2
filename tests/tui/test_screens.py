"""Picks, SQL and runs."""

from pathlib import Path

import pytest

from mcpen.services.solve import prepare_run
from mcpen.store.database import Database
from mcpen.store.runs import RunRecorder
from mcpen.tui.screens.sql import Editor


async def test_picks_are_saved_at_once_and_assembled_into_a_nation(launch, town):
    async with launch(town.path, region="R0") as analyst:
        await analyst.press("down", "p")
        await analyst.enter("given")
        assert "cannot be named" in analyst.text
        analyst.app.focused.value = "[/x] west"
        await analyst.press("tab")
        await analyst.enter("[bold]why")
        (pick,) = town.picks()
        assert (pick.name, pick.note, pick.plan) == ("[/x] west", "[bold]why", analyst.plan)
        assert "★ [/x] west" in analyst.text
        await analyst.press("P")
        assert "[bold]why" in analyst.text
        await analyst.press("space", "a")
        assert analyst.plan.kind == "national" and town.parts(analyst.plan)["R0"] == pick.plan


async def test_picks_are_exported_together_and_unstarred_only_after_asking(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("p", "enter", "down", "p", "enter", "P", "E", "enter")
        names = [pick.name for pick in town.picks()]
        assert sorted(path.stem for path in Path("picks").iterdir()) == sorted(
            [*names, "picks-summary"]
        )
        await analyst.press("right", "d", "n")
        assert len(town.picks()) == 2
        await analyst.press("d", "y")
        assert [pick.name for pick in town.picks()] == names[:1] and "Picks: 1" in analyst.text


async def run_sql(analyst, sql):
    analyst.app.screen.query_one(Editor).text = sql
    await analyst.pilot.press("ctrl+r")


async def test_an_sql_result_exports_and_opens_in_the_browser(launch, town):
    sql = "SELECT plan_id FROM v_plans WHERE region = 'R1' AND kind = 'archive' ORDER BY t LIMIT 3"
    ids = [row[0] for row in town.rows(sql)]
    async with launch(town.path) as analyst:
        await analyst.press("S")
        assert "v_assignments" in analyst.text
        await run_sql(analyst, "DELETE FROM plans")
        await analyst.settle()
        assert "can only read" in analyst.text
        await run_sql(analyst, sql)
        await analyst.settle()
        await analyst.press("ctrl+t", "enter", "ctrl+o")
        assert Path("result.csv").read_text("utf-8-sig").split() == ["plan_id", *map(str, ids)]
        assert analyst.app.browser.table.listing.keys == ids and "R1:" in analyst.lines[1]


async def test_an_endless_query_is_cancelled(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("S")
        await run_sql(
            analyst,
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n",
        )
        await analyst.pilot.pause(0.1)
        assert "Running" in analyst.text
        await analyst.press("escape")
        assert "Stopped." in analyst.text


async def test_with_no_database_it_offers_to_solve(launch, town_folder, tmp_path):
    async with launch(tmp_path / "new.db") as analyst:
        assert "Chile" in analyst.text and not (tmp_path / "new.db").exists()
        await analyst.enter("nowhere")
        await analyst.wait_for_run()
        assert "nowhere" in analyst.app.screen.query_one(".problem").content.plain
        await analyst.enter(str(town_folder))
        await analyst.wait_for_run()
        await analyst.until(lambda: analyst.app.browser.scope.run.status == "finished")
        assert "Run 1 town" in analyst.lines[0] and analyst.plan.kind == "national"


async def test_a_run_is_started_from_the_form_and_runs_are_switched(launch, town, town_folder):
    async with launch(town.path) as analyst:
        await analyst.press("R", "n")
        analyst.app.focused.value = str(town_folder)
        analyst.app.screen.query_one("#districts").focus()
        await analyst.settle()
        await analyst.enter("many")
        await analyst.wait_for_run()
        assert "whole number" in analyst.text
        await analyst.enter("6")
        await analyst.wait_for_run()
        await analyst.until(lambda: analyst.app.browser.scope.run.status == "finished")
        assert (analyst.plan.run_id, analyst.plan.districts) == (2, 6)
        await analyst.press("R", "up", "enter")
        assert (analyst.plan.run_id, analyst.plan.districts) == (1, 5)


@pytest.mark.slow
async def test_a_run_shows_progress_and_can_be_stopped(launch, tmp_path):
    async with launch(tmp_path / "new.db") as analyst:
        analyst.app.screen.query_one("#effort").value = "2"
        await analyst.press("enter")
        await analyst.until(lambda: "n shows more" in analyst.text)
        await analyst.press("n")
        await analyst.until(lambda: "searching" in analyst.text)
        assert "Metropolitana" in analyst.text
        await analyst.press("escape", "ctrl+c")
        await analyst.until(lambda: "(interrupted)" in analyst.lines[0])
    with Database(tmp_path / "new.db") as database:
        assert database.run().status == "interrupted"


async def test_a_run_with_no_plans_shows_none(launch, town, town_folder):
    run = prepare_run(town_folder, {}, None)
    RunRecorder.start(town, run.input.instance, run.source, run.settings, b"").close("failed")
    async with launch(town.path) as analyst:
        await analyst.press("R", "down", "enter", "t", "c", "e", "m", "enter", "1")
        assert "(failed)" in analyst.lines[0] and "districts" not in analyst.text
