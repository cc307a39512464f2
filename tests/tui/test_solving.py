"""A run that goes on behind the screen, and one that has only its reference plans."""

import psutil
import pytest

from mcpen.model.progress import SearchObserver
from mcpen.services.solve import solve_instance
from mcpen.store.owners import this_process
from mcpen.tui import keys
from tests.processes import archives, ask
from tests.services.test_interruptions import check_sound


class StopsAtOnce(SearchObserver):
    def saved(self, run_id):
        raise KeyboardInterrupt


@pytest.fixture
def stopped(town_folder, tmp_path):
    """A database whose run stopped before it had compiled anything."""
    with pytest.raises(KeyboardInterrupt):
        solve_instance(town_folder, {}, tmp_path / "stopped.db", StopsAtOnce())
    return tmp_path / "stopped.db"


@pytest.fixture
def starting(stopped):
    """The same, as while it is still compiling."""
    ask(stopped, f"UPDATE runs SET status = 'running', owner = '{this_process()}'")
    return stopped


async def test_todays_plan_can_be_seen_while_queries_wait(launch, starting, mcpen):
    async with launch(starting) as analyst:
        assert analyst.plan.name == "current"
        assert analyst.app.browser.map.drawing.plan == analyst.plan
        await analyst.ask("min MAL")
        assert "on their way" in analyst.text and "F5" not in analyst.app.browser.status.content
    for words in (["min D"], ["where D > 0"], ["min D", "--region", "R0"], ["min D", "--search"]):
        assert "on their way" in mcpen("query", *words, "--db", starting, status=1).stderr
    assert "5 districts" in mcpen("show", "seats_only", "--db", starting).stdout


@pytest.mark.slow
async def test_no_key_fails_while_there_are_only_reference_plans(launch, starting):
    async with launch(starting) as analyst:
        for key in (binding.key.split(",")[0] for binding in keys.NAMED.values()):
            if key != "q":
                await analyst.press(key, "escape", "escape")
                assert analyst.app.screen is analyst.app.browser, key


async def test_a_stopped_run_is_resumed_and_ends_as_one_from_the_shell(launch, stopped, town):
    async with launch(stopped) as analyst:
        assert "n resumes it" in analyst.text
        analyst.app.action_go_on()
        assert not analyst.app.expects_run  # Or the headline says "interrupted" until it saves.
        await analyst.press("m")
        await analyst.wait_for_run()
        assert analyst.app.screen is not analyst.app.browser  # The map was left open.
        await analyst.press("escape")
        await analyst.until(lambda: analyst.app.browser.scope.run.status == "finished")
        assert analyst.plan.scores["mal"] == town.run(1).mal_best
        assert "n resumes it" not in analyst.text
    assert archives(stopped, 1) == archives(town.path, 1)
    plans = "SELECT kind, region, fingerprint FROM plans ORDER BY 1, 2, 3"
    assert ask(stopped, plans) == ask(town.path, plans)
    check_sound(stopped)


async def test_leaving_stops_the_run_and_its_process(launch, tmp_path):
    path, before = tmp_path / "new.db", psutil.Process().children(recursive=True)
    async with launch(path, solve=True) as analyst:
        await analyst.until(lambda: "28 districts" in analyst.text)
        assert "seats_only" in analyst.text
        await analyst.until(lambda: "n shows more" in analyst.text)
    assert "--resume --run 1" in analyst.app.parting_note
    assert set(psutil.Process().children(recursive=True)) <= set(before)
    assert ask(path, "SELECT status FROM runs") == [("interrupted",)]


async def test_a_finished_run_is_not_solved_again(launch, town):
    async with launch(town.path, solve=True) as analyst:
        assert not analyst.app.background and analyst.plan.run_id == 1


async def test_bad_input_is_shown_on_the_form_and_writes_nothing(launch, tmp_path):
    async with launch(tmp_path / "new.db") as analyst:
        analyst.app.screen.query_one("#seats").value = "many"
        await analyst.press("enter")
        await analyst.wait_for_run()
        assert "--seats is 'many'" in analyst.text and "Welcome" in analyst.text
    assert not (tmp_path / "new.db").exists()


@pytest.mark.slow
async def test_a_run_whose_process_is_killed_can_be_resumed(launch, tmp_path):
    before = set(psutil.Process().children())
    async with launch(tmp_path / "new.db", solve=True) as analyst:
        await analyst.until(lambda: "28 districts" in analyst.text)
        (child,) = set(psutil.Process().children()) - before
        child.kill()
        await analyst.until(lambda: "n resumes it" in analyst.text)
        assert "ended unexpectedly" in next(iter(analyst.app._notifications)).message
        await analyst.press("R", "r")
        await analyst.until(lambda: analyst.app.browser.scope.run.status == "running")
