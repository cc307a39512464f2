"""The real program, with a full disk for its output or a signal at a bad moment."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from mcpen.store.database import Database
from tests.processes import ask

RELEASED = Path(__file__).parents[1] / "store" / "version-1-full.db"
HEEDED = """import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)"""


@pytest.fixture
def folder(tmp_path):
    Database(shutil.copyfile(RELEASED, tmp_path / "mcpen.db")).close()
    (tmp_path / "mcpen.db.v1.bak").unlink()
    return tmp_path


def run(folder, *arguments, prelude="", **options):
    program = f"{HEEDED}\n{prelude}\nimport mcpen.cli; mcpen.cli.main()"
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(command, cwd=folder, check=False, timeout=120, **options)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "arguments", [["--help"], ["picks"], ["export", "current", "-o", "-"]], ids=lambda a: a[0]
)
def test_output_to_a_full_disk(folder, arguments):
    with Path("/dev/full").open("w") as full:
        done = run(folder, *arguments, stdout=full)
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 2
    assert done.stderr.startswith("Cannot write the output: No space left on device.")


def test_unbuffered_output_that_is_cut_short_is_noticed(folder):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))"
    environment = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    with (folder / "plan.csv").open("w") as file:
        done = run(
            folder, "export", "current", "-o", "-", prelude=limit, stdout=file, env=environment
        )
    assert done.returncode == 2 and "Cannot write the output" in done.stderr


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_during_an_export_leaves_a_whole_file_and_no_other(folder, name):
    prelude = f"os.fsync = lambda _: signal.raise_signal(signal.{name})"
    done = run(folder, "export", "current", "-o", "plan.csv", prelude=prelude)
    assert (done.returncode, done.stderr) == (-signal.Signals[name], "")
    assert sorted(file.name for file in folder.iterdir()) == ["mcpen.db", "plan.csv"]
    units = ask(folder / "mcpen.db", "SELECT * FROM v_units WHERE run_id = 2")
    assert len((folder / "plan.csv").read_text().splitlines()) == 1 + len(units)


def test_sigterm_during_an_upgrade_leaves_the_old_file_and_no_other(tmp_path):
    path = shutil.copyfile(RELEASED, tmp_path / "mcpen.db")
    prelude = """from mcpen.store.migrations.upgrade import STEPS
STEPS[0] = lambda _: signal.raise_signal(signal.SIGTERM)"""
    assert run(tmp_path, "runs", prelude=prelude).returncode == -signal.SIGTERM
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], RELEASED.read_bytes())


SWALLOWS = """
class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
def picks(*_):
    Finalised()
    time.sleep(60)"""
DISGUISES = """
def picks(*_):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise ImportError("initialization failed")"""


@pytest.mark.parametrize("library", [SWALLOWS, DISGUISES], ids=["swallows", "disguises"])
def test_ctrl_c_that_a_library_mishandles_still_stops_the_program(folder, library):
    prelude = f"import time, mcpen.store.database as store{library}\nstore.Database.picks = picks"
    done = run(folder, "picks", prelude=prelude)
    assert (done.returncode, done.stderr) == (130, "")


def test_json_keeps_control_characters_from_the_terminal(folder, mcpen):
    ask(folder / "mcpen.db", "UPDATE picks SET note = char(27, 155, 8238)")
    printed = mcpen("picks", "--format", "json").stdout
    assert printed.isascii() and json.loads(printed)[0]["note"] == "\x1b\x9b\u202e"
