"""Sweeps and the names of runs, in the terminal UI."""

import pytest

from mcpen import Study
from mcpen.tui.screens.sweep import SweepScreen
from tests.processes import ask


@pytest.mark.slow
async def test_a_sweep_from_the_form_ends_in_a_points_run(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("W")
        await analyst.enter("seat=9")
        assert "did you mean seats?" in analyst.text
        await analyst.enter("seats=9,12:13")
        await analyst.until(lambda: "3 points · each is kept" in analyst.text)
        assert (
            "seats=9. No plan can meet these rules" in analyst.text
            and "MAL by seats" in analyst.text
        )
        await analyst.press("down", "enter")
        assert analyst.app.browser.scope.run.seats == 12
        assert "a sweep's point" in analyst.lines[0]


@pytest.mark.slow
async def test_escape_stops_a_sweep_and_keeps_its_points(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("W")
        await analyst.enter("seed=1:500")
        await analyst.until(lambda: "seed=1, run 2" in analyst.text)
        await analyst.press("escape")
        await analyst.until(lambda: "stopped after" in analyst.text)
    statuses = [row[0] for row in ask(town.path, "SELECT status FROM v_runs WHERE sweep_id")]
    assert statuses[0] == "finished" and "running" not in statuses


async def test_the_list_of_runs_names_a_run_and_shows_a_past_sweep(launch, town):
    with Study(town.path) as study:
        *rows, deleted = study.sweep({"max_seats": [3, 5, 6]})
        study.delete_run(deleted["run_id"])
    async with launch(town.path) as analyst:
        await analyst.press("R", "e")
        await analyst.enter("[/x] base")
        assert "[/x] base" in analyst.text and "max_seats=5" in analyst.text
        await analyst.press("down", "v")
        assert isinstance(analyst.app.screen, SweepScreen)
        assert all(f"{row['mal_best']:.6f}" in analyst.text for row in rows)
        assert "deleted since: max_seats=6" in analyst.text
