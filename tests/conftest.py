import fcntl
import gc
import os
import shutil
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings
from typer.main import get_command
from typer.testing import CliRunner

from mcpen.cli.app import app
from mcpen.formats.sources.instance import Columns, locate_instance, read_instance
from mcpen.model.instance import Instance
from mcpen.services.solve import solve_instance
from mcpen.store.database import Database
from mcpen.support.progress import LOG, Observer
from tests.instances import grid, write_folder
from tests.processes import SHORT_TASKS

settings.register_profile(
    "quick",
    max_examples=60,
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

AWKWARD_NAMES = ["Ñuñoa", "[/x]", "=1+1", "O'Brien; DROP TABLE plans", "bell\x1b[31m", "<b>&"]


CITY_FLAGS = {"effort": 0.1, "archive_limit": 50}


def pytest_addoption(parser):
    parser.addoption("--maps", type=int, default=32, help="how many maps the proofs are tried on")
    parser.addoption("--flips", type=int, default=6, help="how many bits of a database are flipped")
    parser.addoption("--fuzz", type=int, default=40, help="how many files each fuzz test reads")
    parser.addoption("--kills", type=int, default=4, help="how often the fault test kills a solve")


def pytest_configure(config):
    settings.register_profile(
        "fuzz", settings.get_profile("quick"), max_examples=config.getoption("--fuzz")
    )


def pytest_collection_finish():
    """Keep the garbage collector from rescanning every imported module and collected test."""
    gc.freeze()
    gc.set_threshold(20_000)


def solve_into(path, instance=None, **flags):
    return solve_instance(instance, flags, path, Observer()).run


def solve_without_tradeoffs(path, instance, **flags):
    """Keep to the leading allocations, so that a test can list every combination of plans."""
    with patch("mcpen.solver.pen.tradeoff_share", return_value=0):
        return solve_into(path, instance, **flags)


@pytest.fixture(scope="session", autouse=True)
def _commands_built_once():
    """CliRunner would build all the commands for each call, which takes longer than most calls."""
    with patch("typer.testing._get_command", cache(get_command)):
        yield


@pytest.fixture(autouse=True)
def _no_stray_database(monkeypatch):
    monkeypatch.delenv("MCPEN_DB", raising=False)


@pytest.fixture(autouse=True)
def _no_stale_log(monkeypatch):
    """A command points the log at its own stderr, which is closed when it ends."""
    monkeypatch.setattr(LOG, "handlers", [])


@pytest.fixture(scope="session")
def chile():
    return read_instance(locate_instance(None), Columns(minority="indigenous_2017/census_2017"))


@pytest.fixture(scope="session")
def chile_path(tmp_path_factory):
    """A short run on Chile. Tests may add national plans to it, but change nothing else."""
    base = tmp_path_factory.getbasetemp()
    solved = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "chile.db"
    with solved.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # One of the processes solves it for all.
        if not solved.exists():
            solve_into(solved, effort=0.3, archive_limit=1500)
    return shutil.copy(solved, tmp_path_factory.mktemp("chile") / "chile.db")


@pytest.fixture(scope="session")
def town_folder(tmp_path_factory):
    """Two regions of twelve units, some with awkward names, and a current plan of rows."""
    plain = grid(6, 4, seed=3, regions=2)
    units = [
        replace(unit, name=name) for unit, name in zip(plain.units, AWKWARD_NAMES, strict=False)
    ]
    instance = Instance.of("town", [*units, *plain.units[len(units) :]], plain.borders)
    district_of_row = [(1, 4), (1, 4), (2, 2), (3, 2), (4, 2), (5, 3)]
    current = [(unit.id, *district_of_row[int(unit.id[:3])]) for unit in instance.units]
    rules = "districts = 5\nseats = 13\nmin_seats = 2\nmax_seats = 4\n"
    folder = write_folder(
        tmp_path_factory.mktemp("town") / "town", instance, rules, {"current": current}
    )
    votes = (
        f"{u.id},{u.population % 997},{u.population % 613},{u.population % 401}\n"
        for u in plain.units
    )
    (folder / "votes.csv").write_text("id,Red,Blue,[/x]\n" + "".join(votes))
    return folder


@pytest.fixture
def city(tmp_path, monkeypatch):
    """An instance too large to enumerate, with over 64 units in a region, and short tasks."""
    monkeypatch.setattr("mcpen.solver.phase2.tasks._MOVES_PER_TASK", SHORT_TASKS)
    return write_folder(tmp_path / "city", grid(18, 8, regions=2), "districts = 9\nseats = 30\n")


@pytest.fixture(scope="session")
def solved_town(town_folder):
    path = town_folder.parent / "town.db"
    solve_into(path, town_folder)
    return path


@pytest.fixture
def town(solved_town, tmp_path):
    """A database for this test alone, with one run on the town."""
    with Database(shutil.copy(solved_town, tmp_path / "mcpen.db")) as database:
        yield database


@pytest.fixture
def narrow_town(town_folder, tmp_path):
    """A database with a run that stores only the town's lowest MAL, so that searches find more."""
    solve_into(tmp_path / "mcpen.db", town_folder, method="paper", criteria="mal", effort=0.1)
    with Database(tmp_path / "mcpen.db") as database:
        yield database


@pytest.fixture
def mcpen(tmp_path, monkeypatch):
    """Run a command in the test's folder, and check its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, typed=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), typed, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
