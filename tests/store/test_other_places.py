"""Other containers, other machines and older SQLites. Mounts and namespaces are mocked."""

import os
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest

from mcpen import Study
from mcpen.errors import DatabaseError, InputError
from mcpen.store.database import Database
from mcpen.store.journal import shared
from mcpen.store.owners import this_process
from tests.processes import ask

NO_SUCH_PID = 2**22 + 1


def set_running(database, owner, seen="-1 second"):
    database.close()
    ask(
        database.path,
        f"UPDATE runs SET status = 'running', owner = '{owner}',"
        f" seen_at = datetime('now', '{seen}') WHERE run_id = 3",
    )


@pytest.mark.parametrize("place", ["{host} pid:[1] another-boot", "{host}"])
def test_a_run_in_another_container_lives_while_its_heart_beats(mcpen, hamlet, place):
    owner = f"{NO_SUCH_PID} 1.00 {place.format(host=socket.gethostname())}"
    set_running(hamlet, owner)
    assert "running" in mcpen("runs", "--delete", 3, "--yes", status=2).stderr
    assert ask(hamlet.path, "SELECT status FROM runs WHERE run_id = 3") == [("running",)]
    set_running(hamlet, owner, "-2 minutes")
    mcpen("runs", "--delete", 3, "--yes")


@pytest.mark.parametrize(("error", "status"), [(None, "interrupted"), (PermissionError, "running")])
def test_a_run_here_is_dead_at_once_unless_its_process_is_hidden(
    hamlet, monkeypatch, error, status
):
    def refuse(*_):
        raise error or ProcessLookupError

    monkeypatch.setattr(os, "kill", refuse)
    set_running(hamlet, f"{NO_SUCH_PID} {this_process().split(' ', 1)[1]}")
    assert hamlet.run(3).status == status


def test_no_log_is_begun_while_another_machine_solves(hamlet):
    set_running(hamlet, "1 1.00 elsewhere")
    with shared(hamlet.path):
        assert ask(hamlet.path, "PRAGMA journal_mode") == [("delete",)]


@pytest.fixture
def on_network(hamlet, monkeypatch):
    mounts = [
        SimpleNamespace(mountpoint="/", fstype="ext4"),
        SimpleNamespace(mountpoint=str(hamlet.path.resolve().parent), fstype="nfs4"),
    ]
    hamlet.close()
    monkeypatch.setattr("psutil.disk_partitions", lambda all: mounts)
    return hamlet.path


def test_another_machine_s_log_is_refused_untouched(mcpen, on_network):
    with Study(on_network) as opened_earlier, closing(sqlite3.connect(on_network)) as other:
        other.executescript("PRAGMA journal_mode = WAL; UPDATE picks SET note = 'theirs'")
        files = {file: file.stat().st_mtime_ns for file in on_network.parent.iterdir()}
        assert "network folder (nfs4)" in mcpen("picks", status=2).stderr
        with pytest.raises(DatabaseError, match="write-ahead log"):
            opened_earlier.picks()
        assert {file: file.stat().st_mtime_ns for file in on_network.parent.iterdir()} == files
    assert "theirs" in mcpen("picks").stdout
    assert ask(on_network, "PRAGMA journal_mode") == [("delete",)]


def test_no_log_is_begun_on_a_network_folder(on_network):
    with shared(on_network):
        assert ask(on_network, "PRAGMA journal_mode") == [("delete",)]


TRY_TO_WRITE = """import sqlite3, sys
sqlite3.connect(sys.argv[1], timeout=0).execute("BEGIN EXCLUSIVE")"""


def test_naming_the_open_database_as_a_file_keeps_its_locks(hamlet, tmp_path):
    (tmp_path / "link.csv").hardlink_to(hamlet.path)
    with Study(hamlet.path) as study, hamlet.snapshot():
        hamlet.runs()
        for name in ("mcpen.db", "link.csv", "mcpen.db-journal", "mcpen.db-wal"):
            with pytest.raises(InputError, match="is a database"):
                study.export("current", tmp_path / name, force=True)
        with pytest.raises(InputError, match="is the database"):
            study.evaluate(hamlet.path)
        writer = [sys.executable, "-c", TRY_TO_WRITE, hamlet.path]
        assert (
            "locked" in subprocess.run(writer, capture_output=True, text=True, check=False).stderr
        )


def test_too_old_a_sqlite_is_refused_by_version(old_file, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 7, 17))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.7.17")
    with pytest.raises(DatabaseError, match=r"has SQLite 3\.7\.17, and mcpen needs 3\.26"):
        Database(old_file)
