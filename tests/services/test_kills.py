"""`kill -9` at seeded moments of an upgrade, and of a search. `--kills` says how many."""

import random
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.processes import ask, districts_of_run

RELEASED = Path(__file__).parents[1] / "store" / "version-1-full.db"
KEPT = [
    "SELECT plan_id, run_id, kind, fingerprint FROM v_plans ORDER BY plan_id",
    "SELECT plan_id, name, note FROM v_picks ORDER BY plan_id",
]
# The kill comes a moment after the nth statement with a given start has begun.
DOOMED = """
import os, signal, sys, threading
import mcpen.cli
from mcpen.store.connection import RetryingCursor

start, left, delay = sys.argv.pop(1), int(sys.argv.pop(1)), float(sys.argv.pop(1))
execute = RetryingCursor.execute

def counting(cursor, sql, *parameters):
    global left
    if sql.lstrip().startswith(start) and not (left := left - 1):
        threading.Timer(delay, os.kill, [os.getpid(), signal.SIGKILL]).start()
    return execute(cursor, sql, *parameters)

RetryingCursor.execute = counting
mcpen.cli.main()
"""


def is_killed(start, nth, delay, *arguments):
    command = [sys.executable, "-c", DOOMED, *map(str, [start, nth, delay, *arguments])]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in (0, -signal.SIGKILL), done.stderr
    return done.returncode != 0


def faults(path):
    with Database(path) as database:
        return verify_database(database).faults


def test_a_killed_upgrade_is_done_again_and_leaves_only_whole_backups(tmp_path, request):
    rng, old = random.Random(14), shutil.copyfile(RELEASED, tmp_path / "old.db")
    expected = [ask(old, sql) for sql in KEPT]
    # In the commit, the backup, the reshaping and the filling in of new columns.
    moments = [("COMMIT", 1), ("PRAGMA journal_mode = OFF", 1), ("ALTER", 3), ("UPDATE runs", 3)]
    for life in range(request.config.getoption("--kills")):
        (folder := tmp_path / str(life)).mkdir()
        path = shutil.copyfile(RELEASED, folder / "mcpen.db")
        start, count = moments[life % len(moments)]
        assert is_killed(start, rng.randint(1, count), rng.uniform(0, 0.003), "runs", "--db", path)
        assert [ask(path, sql) for sql in KEPT] == expected
        assert not faults(path) and [ask(path, sql) for sql in KEPT] == expected
        backups = set(folder.iterdir()) - {path}
        assert len(backups) in (1, 2)  # Two, if the kill fell between its naming and the commit.
        for backup in backups:
            assert backup.suffix == ".bak" and ask(backup, "PRAGMA user_version") == [(1,)]
            assert [ask(backup, sql) for sql in KEPT] == expected


@pytest.mark.slow
def test_a_killed_search_loses_no_plan_or_pick(city, tmp_path, request):
    rng, path, killed = random.Random(14), tmp_path / "mcpen.db", 0
    solve_into(path, city, method="paper", effort=0.01, archive_limit=20)
    lives = request.config.getoption("--kills") // 2
    for life in range(lives):
        with Study(path) as study:
            if not (plan := study.query("min D").plans[0]).name:
                study.pick(plan, f"life_{life}", note="a note")
        with Database(path) as database:
            plans, districts = set(ask(path, KEPT[0])), districts_of_run(database, 1)
        picks = ask(path, KEPT[1])
        query = f"{rng.choice(['min D', 'max T', 'min cut_edges'])} where MAL <= {9 + life}"
        flags = "--search", "--effort", 0.05, "--seed", life, "--db", path
        start = rng.choice(["BEGIN IMMEDIATE", "COMMIT"])  # The first stores nothing.
        killed += is_killed(start, rng.randint(2, 4), rng.uniform(0, 0.003), "query", query, *flags)
        assert not faults(path)
        assert plans <= set(ask(path, KEPT[0])) and ask(path, KEPT[1]) == picks
        with Database(path) as database:
            assert districts.items() <= districts_of_run(database, 1).items()
    assert killed > lives / 2
