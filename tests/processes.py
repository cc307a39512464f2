"""Real solves and Dask clusters, as processes of their own."""

import json
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

from mcpen.store.database import Database

SHORT_TASKS = 50_000
SHORTEN_TASKS = f"import mcpen.solver.phase2.tasks as tasks; tasks._MOVES_PER_TASK = {SHORT_TASKS}"
# Saving this often makes writes common enough to be hit.
_SAVE_OFTEN = "import mcpen.services.solve.execution as module; module.SAVE_SECONDS = 0.2"
_PROGRAM = f"{SHORTEN_TASKS}; {_SAVE_OFTEN}; import mcpen.cli; mcpen.cli.main()"


@contextmanager
def running(*command, **options):
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


def solving(path, *flags, prelude="pass"):
    return running(sys.executable, "-c", f"{prelude}; {_PROGRAM}", "solve", *flags, "--db", path)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def wait_for(process, words):
    lines = []
    for line in process.stderr:
        if words in line:
            return
        lines.append(line)
    raise AssertionError("".join(lines))


def ask(path, sql):
    with closing(sqlite3.connect(path, timeout=60)) as connection, connection:
        return connection.execute(sql).fetchall()


def is_being_written(path):
    with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection:
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def archived_plans(database, run):
    return [plan for plan in database.run_plans(run) if plan.kind == "archive"]


def districts_of_run(database, run_id):
    return database.load_plans(plan.plan_id for plan in database.run_plans(database.run(run_id)))


def archives(path, run_id):
    """Give the fingerprint and values of each plan in a run's archives."""
    with Database(path) as database:
        plans = archived_plans(database, database.run(run_id))
        return {(plan.fingerprint, *plan.scores.values()) for plan in plans}


class Cluster:
    def __init__(self, stack, folder):
        from distributed import Client

        self._stack, self._folder, file = stack, folder, folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def add_workers(self, count, *flags, **environment):
        wanted = len(self.client.nthreads()) + count
        flags += self.address, "--nthreads", 1, "--no-nanny", "--local-directory", self._folder
        workers = [self._start("worker", *flags, **environment) for _ in range(count)]
        self.client.wait_for_workers(wanted, timeout=120)
        return workers

    def _start(self, *command, **environment):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        options = {
            "env": os.environ | environment,
            "stderr": subprocess.DEVNULL,
            "cwd": self._folder,
        }
        return self._stack.enter_context(
            running(Path(sys.executable).with_name("dask"), *command, *local, **options)
        )
