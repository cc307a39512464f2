"""Signals, kills and full disks."""

import random
import shlex
import signal
import time
from contextlib import nullcontext

import psutil
import pytest

from mcpen import Study
from mcpen.errors import DatabaseError, NoAnswerError
from mcpen.model.progress import SearchObserver
from mcpen.query.national.highlights import keep_highlights
from mcpen.services.runs import delete_run
from mcpen.services.solve import solve_instance
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import CITY_FLAGS, solve_into
from tests.processes import (
    archives,
    ask,
    districts_of_run,
    is_being_written,
    solving,
    wait_for,
    wait_until,
)


def check_sound(path):
    assert ask(path, "PRAGMA integrity_check") == [("ok",)]
    with Database(path) as database:
        assert not verify_database(database).faults
    assert ask(path, "SELECT run_id FROM v_runs WHERE status = 'running'") == []


@pytest.mark.parametrize(
    "name", ["SIGINT", *(pytest.param(n, marks=pytest.mark.slow) for n in ("SIGTERM", "SIGHUP"))]
)
def test_a_signal_keeps_what_was_found(city, tmp_path, name):
    path = tmp_path / "mcpen.db"
    heeded = f"import signal; signal.signal(signal.{name}, signal.SIG_DFL)"  # Even under nohup.
    with solving(path, city, "--effort", 20, "--archive-limit", 50, prelude=heeded) as process:
        wait_for(process, "Phase II")
        wait_until(lambda: ask(path, "SELECT evaluations > 1000 FROM runs")[0][0])
        assert not psutil.Process(process.pid).children()
        process.send_signal(signal.Signals[name])
        assert "--resume" in process.stderr.read() and process.wait() == 130
    assert ask(path, "SELECT status, mal_best > 0 FROM runs") == [("interrupted", 1)]
    check_sound(path)


def test_a_signal_after_the_last_save_still_finishes_the_run(town_folder, tmp_path, monkeypatch):
    signals = [KeyboardInterrupt]

    def interrupted_once(*arguments):
        if signals:
            raise signals.pop()
        return keep_highlights(*arguments)

    monkeypatch.setattr("mcpen.services.solve.execution.keep_highlights", interrupted_once)
    solve_into(path := tmp_path / "mcpen.db", town_folder, effort=0.1)
    assert not signals and ask(path, "SELECT status FROM runs") == [("finished",)]
    check_sound(path)


@pytest.mark.slow
def test_nothing_committed_is_lost_to_a_kill(city, town, request):
    """Every other kill lands inside a write. Each life resumes the one before."""
    kills, path, rng = request.config.getoption("--kills"), town.path, random.Random(8)
    with Study(path) as study:
        study.pick("min D", "earlier", note="a note")
    earlier, flags = districts_of_run(town, 1), ["--effort", kills / 10, "--archive-limit", 50]
    town.close()
    picked, evaluations = {}, 0
    for life in range(kills):
        with solving(path, city, *flags, *(["--resume"] if life else [])) as process:
            wait_for(process, "Phase II")
            with Study(path, run=2) as study:
                plan = study.query("max D", region="R0").plans[0]  # Soon to be dominated.
                if not plan.name:
                    picked[study.pick(plan, f"life_{life}").name] = study.districts(plan)
                evaluations = study.run.evaluations
            time.sleep(rng.uniform(0, 0.5))
            if life % 2:
                wait_until(lambda: is_being_written(path))
                time.sleep(rng.uniform(0, 0.01))
            process.kill()
            assert process.wait() == -signal.SIGKILL
        check_sound(path)
        with Study(path, run=2) as study:
            assert study.run.status == "interrupted" and study.run.evaluations >= evaluations
    assert solve_into(path, resume=True).status == "finished"
    check_sound(path)
    solve_into(path, city, effort=kills / 10, archive_limit=50)
    assert archives(path, 2) == archives(path, 3)
    with Study(path) as study:
        assert {name: study.districts(name) for name in picked} == picked
        assert study.picks()[0].note == "a note"
    assert districts_of_run(town, 1) == earlier


class StopsAfter(SearchObserver):
    def __init__(self, tasks):
        self.tasks = tasks

    def searched(self, archives, fraction):
        self.tasks -= 1
        if not self.tasks:
            raise KeyboardInterrupt


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_resuming_ends_as_an_unbroken_run_does(city, tmp_path, method):
    path, flags = tmp_path / "mcpen.db", CITY_FLAGS | {"method": method, "effort": 0.04}
    run = solve_instance(city, flags, path, StopsAfter(3)).run
    with Study(path) as study:
        nation = study.query("max D").plans[0]
        doomed = study.pick("max D", "doomed", region="R1").plan
        kept = study.districts(nation), study.districts(doomed)
    assert run.status == "interrupted"
    assert solve_into(path, resume=True, workers=1).status == "finished"
    solve_into(path, city, **flags)
    assert archives(path, 1) == archives(path, 2)
    with Study(path) as study:
        assert (study.districts(nation), study.districts("doomed")) == kept
        assert study.plan("doomed").kind == "retired"
    check_sound(path)
    with pytest.raises(NoAnswerError, match="no unfinished run"):
        solve_into(path, resume=True)


def test_resuming_refuses_other_flags_and_outlives_a_damaged_state(mcpen, city, tmp_path):
    solve_instance(city, CITY_FLAGS | {"effort": 0.01}, tmp_path / "mcpen.db", StopsAfter(1))
    assert "another --seed" in mcpen("solve", "--resume", "--seed", 9, status=2).stderr
    ask(tmp_path / "mcpen.db", "UPDATE checkpoints SET state = substr(state, 1, 99) RETURNING 1")
    assert "goes on from its stored plans" in mcpen("solve", "--resume").stderr
    check_sound(tmp_path / "mcpen.db")


def test_a_disk_that_fills_up_loses_nothing(city, town):
    before, most = districts_of_run(town, 1), town.path.stat().st_size
    town.close()
    limited = f"import resource as r; r.setrlimit(r.RLIMIT_FSIZE, ({most}, {most}))"
    with solving(town.path, city, "--effort", 5, prelude=limited) as process:
        message = process.stderr.read()
        assert process.wait() == 2 and "is safe" in message and "Traceback" not in message
    check_sound(town.path)
    assert districts_of_run(town, 1) == before


def test_a_full_disk_is_refused_before_the_search(mcpen, town, town_folder, monkeypatch):
    usage = psutil.disk_usage(town.path.parent)._replace(free=1000)
    monkeypatch.setattr("shutil.disk_usage", lambda _: usage)
    assert "MB free" in mcpen("solve", town_folder, status=2).stderr
    assert len(town.runs()) == 1


@pytest.mark.parametrize("moment", ["created", "Phase I:", "Storing"])
def test_a_kill_outside_the_search_is_survived_too(mcpen, city, tmp_path, moment):
    path = tmp_path / "mcpen.db"
    with solving(path, city, "--effort", 0.02, "--archive-limit", 50) as process:
        wait_until(path.exists) if moment == "created" else wait_for(process, moment)
        process.kill()
    if ask(path, "SELECT 1 FROM sqlite_master"):  # The kill may come before the schema is in.
        check_sound(path)
    resumable = moment != "created" and ask(path, "SELECT status FROM runs") != [("finished",)]
    mcpen(
        "solve", city, "--effort", 0.02, "--archive-limit", 50, *(["--resume"] if resumable else [])
    )
    check_sound(path)


def test_bounds_pairs_and_a_clock_come_through_a_break(city, tmp_path):
    (tmp_path / "pairs.csv").write_text("000000,000001,together\n003003,003004,apart\n")
    flags = {"pairs": tmp_path / "pairs.csv", "require": "MAL <= 5", "time_limit": 2}
    path = tmp_path / "mcpen.db"
    assert solve_instance(city, CITY_FLAGS | flags, path, StopsAfter(1)).run.status == "interrupted"
    assert solve_into(path, resume=True).status == "finished"
    assert ask(path, "SELECT max(mal) <= 5 FROM plans WHERE kind = 'archive'") == [(1,)]
    check_sound(path)


@pytest.mark.parametrize("interrupted", [False, True])
@pytest.mark.parametrize("fate", ["deleted", "resumed", "left alone"])
def test_the_way_to_go_on_is_offered_only_for_a_run_that_is_still_ours(
    city, tmp_path, fate, interrupted
):
    path, warnings = tmp_path / "mcpen.db", []

    class Meddler(SearchObserver):
        warn = staticmethod(warnings.append)
        has_meddled = False

        def searched(self, archives, fraction):
            if not self.has_meddled and fate != "left alone":
                ask(path, "UPDATE runs SET owner = 'another', status = 'interrupted'")
                if fate == "deleted":
                    with Database(path) as database:
                        delete_run(database, 1, confirm=lambda _: True)
            self.has_meddled = True
            if interrupted:
                raise KeyboardInterrupt

    lost = pytest.raises(DatabaseError, match=f"Run 1 was {fate} by another process")
    with nullcontext() if fate == "left alone" else lost:
        solve_instance(city, {"effort": 0.01, "archive_limit": 20}, path, Meddler())
    hint = f"Run 1 has stopped. To go on: mcpen solve --resume --run 1 --db {path}"
    assert warnings == ([hint] if interrupted and fate == "left alone" else [])


def test_the_repeat_line_with_resume_added_goes_on_with_the_run(mcpen, city, tmp_path):
    (tmp_path / "pairs.csv").write_text("000000,000001,together\n")
    flags = {"effort": 0.01, "archive_limit": 20, "pairs": "pairs.csv"}
    solve_instance(city, flags, tmp_path / "mcpen.db", StopsAfter(1))
    command = mcpen("runs", "--run", 1).stdout.split("Repeat:")[1]
    assert "Run 1 finished" in mcpen(*shlex.split(command)[1:], "--resume").stdout
