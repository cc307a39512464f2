"""Making sure that a path holds a database that this mcpen can read."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from typing import Literal, NamedTuple

from mcpen.errors import DatabaseError, ReadOnlyError
from mcpen.store.backup import Backup
from mcpen.store.connection import connect, explained, is_writable
from mcpen.store.migrations.upgrade import current_format, is_older, stored_format, upgrade
from mcpen.store.mounts import Mount
from mcpen.store.owners import is_alive
from mcpen.store.schema import create_schema
from mcpen.support.database_files import note_in_use
from mcpen.support.progress import LOG

IfOlder = Literal["upgrade", "copy", "refuse"]
"""What to do with an older file: upgrade it, read an upgraded private copy, or raise an error."""

_OLDEST_SQLITE = (3, 26, 0)
_APPLICATION_ID = int.from_bytes(b"MCPE")


class PrivateCopy(NamedTuple):
    """An upgraded copy of a file that must be left as it is, in a temporary folder of its own."""

    file: Path
    refusal: ReadOnlyError
    """Why nothing can be stored."""

    def remove(self) -> None:
        shutil.rmtree(self.file.parent, ignore_errors=True)


def prepare(path: Path, create: bool, if_older: IfOlder) -> PrivateCopy | None:
    """Check the file, and create or upgrade it. Return the copy to read instead, if any."""
    _check_sqlite()
    _check_place(path, create)
    try:
        return _prepare(path, create, if_older)
    except sqlite3.DatabaseError as error:
        raise DatabaseError(
            f"Cannot open the database {path}: {error}.",
            "It may be damaged. Restore it from a copy, or name another with --db.",
        ) from error


def _prepare(path: Path, create: bool, if_older: IfOlder) -> PrivateCopy | None:
    with explained(path), closing(connect(path, "rwc" if create else "rw")) as connection:
        if create and _is_blank(connection):
            _create(connection)
        _check_format(path, connection)
        note_in_use(path)
        if os.path.exists(f"{path.resolve()}-wal") and Mount(path).is_network:  # noqa: PTH110
            with suppress(sqlite3.OperationalError):  # Opening it began that log, so end it.
                connection.execute("PRAGMA journal_mode = DELETE")
        return _bring_up_to_date(path, connection, if_older) if is_older(connection) else None


def _bring_up_to_date(
    path: Path, connection: sqlite3.Connection, if_older: IfOlder
) -> PrivateCopy | None:
    older = ReadOnlyError(f"{path} was written by an older mcpen.", "`mcpen runs` upgrades it.")
    if if_older == "refuse":
        raise older
    try:
        if refusal := older if if_older == "copy" else _reason_to_leave(path, connection):
            return _upgraded_copy(path, connection, refusal)
        LOG.info("Upgrading %s, which an older mcpen wrote.", path)
        upgrade(path, connection, Backup(path))
    except Exception as error:  # A damaged row can raise anything.
        reason = error.__cause__ or error
        raise DatabaseError(
            f"Cannot upgrade {path} to format {current_format()}: {reason}.",
            f"It was left as it was. {_advice(reason)}",
        ) from error
    return None


def _advice(reason: BaseException) -> str:
    code = getattr(reason, "sqlite_errorname", "")
    if "BUSY" in code:
        return "Close the other programs that have it open, and try again."
    if isinstance(reason, OSError) or any(word in code for word in ("FULL", "IOERR", "CANTOPEN")):
        return "Try a copy of it, in a writable folder with room."
    return "It may be damaged: check it with `mcpen verify` of the release that wrote it."


def _check_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        oldest = ".".join(map(str, _OLDEST_SQLITE[:2]))
        raise DatabaseError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and mcpen needs {oldest} or later.",
            "Install mcpen with a Python that brings its own SQLite, as uv's and conda's do.",
        )


def _check_place(path: Path, create: bool) -> None:
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
        raise DatabaseError(f"{path} is a folder, not a database.", "Name a file with --db.")
    if create and not os.path.isdir(path.absolute().parent):  # noqa: PTH112
        raise DatabaseError(f"There is no folder {path.parent}.", "Create it, or change --db.")
    if not create and not os.path.exists(path):  # noqa: PTH110
        raise DatabaseError(
            f"There is no database at {path}.",
            "Make one with `mcpen solve`, or name one with --db.",
        )


def _is_blank(connection: sqlite3.Connection) -> bool:
    return not connection.execute("SELECT 1 FROM sqlite_master").fetchone()


def _create(connection: sqlite3.Connection) -> None:
    connection.execute("PRAGMA auto_vacuum = FULL")  # What is deleted frees its space.
    connection.execute("BEGIN IMMEDIATE")
    if _is_blank(connection):  # Another run may have been quicker.
        create_schema(connection)
    connection.execute("COMMIT")


def _check_format(path: Path, connection: sqlite3.Connection) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise DatabaseError(f"{path} is not an mcpen database.", "Name another file with --db.")
    version = stored_format(connection)
    if not 1 <= version <= current_format():
        raise DatabaseError(
            f"{path} has format version {version}, and this mcpen reads up to {current_format()}.",
            "Upgrade mcpen. The file was left as it is.",
        )


def _reason_to_leave(path: Path, connection: sqlite3.Connection) -> ReadOnlyError | None:
    """Find why an older file must not be upgraded in place, if it must not."""
    if not is_writable(path):
        return ReadOnlyError(
            f"Cannot write to the database {path}: the file or its folder is read-only.",
            "Make the file and its folder writable, or use a copy with --db.",
        )
    running = connection.execute(
        "SELECT run_id, owner, seen_at >= datetime('now', '-1 minute') FROM runs"
        " WHERE status = 'running'"
    )
    for run_id, owner, seen_lately in running.fetchall():
        alive = is_alive(owner)
        if alive or (alive is None and seen_lately):
            return ReadOnlyError(
                f"Cannot write to the database {path}: an older mcpen is still solving "
                f"run {run_id} in it.",
                "Wait for that run or stop it, and open the file again. Or name another with --db.",
            )
    return None


def _upgraded_copy(path: Path, source: sqlite3.Connection, refusal: ReadOnlyError) -> PrivateCopy:
    copy = PrivateCopy(Path(tempfile.mkdtemp(prefix="mcpen-")) / "copy.db", refusal)
    try:
        with closing(connect(copy.file, "rwc")) as connection:
            connection.execute("PRAGMA synchronous = OFF")
            source.backup(connection)
            connection.execute("PRAGMA journal_mode = OFF")  # A failed copy is thrown away.
            upgrade(path, connection)
    except BaseException:
        copy.remove()
        raise
    return copy
