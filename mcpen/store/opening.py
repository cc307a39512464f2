"""Making sure that a path holds a database that this mcpen can read."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from mcpen.errors import DatabaseError, ReadOnlyError
from mcpen.store.connection import connect, explained, is_writable
from mcpen.store.migrations.upgrade import current_format, stored_format, upgrade
from mcpen.store.owners import is_alive
from mcpen.store.schema import create_schema
from mcpen.support.progress import LOG

_APPLICATION_ID = int.from_bytes(b"MCPE")


class PrivateCopy(NamedTuple):
    """An upgraded copy of a file that must be left as it is, in a temporary folder of its own."""

    file: Path
    refusal: ReadOnlyError
    """Why nothing can be stored."""

    def remove(self) -> None:
        shutil.rmtree(self.file.parent, ignore_errors=True)


def prepare(path: Path, create: bool) -> PrivateCopy | None:
    """Check the file, and create or upgrade it. Return the copy to read instead, if any."""
    _check_place(path, create)
    with explained(path), closing(connect(path, "rwc" if create else "rw")) as connection:
        if create and _is_blank(connection):
            _create(connection)
        if (version := _checked_format(path, connection)) == current_format():
            return None
        refusal = _reason_to_leave(path, connection)
        try:
            if refusal:
                return _upgraded_copy(path, connection, refusal)
            upgrade(path, connection, before=partial(_back_up, path))
        except (sqlite3.Error, OSError, DatabaseError) as error:
            reason = error.__cause__ or error
            raise DatabaseError(
                f"Cannot bring {path} from format {version} to {current_format()}: {reason}.",
                "It was left as it was. Try a copy of it, in a writable folder with room.",
            ) from error
    return None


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


def _checked_format(path: Path, connection: sqlite3.Connection) -> int:
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise DatabaseError(f"{path} is not an mcpen database.", "Name another file with --db.")
    version = stored_format(connection)
    if not 1 <= version <= current_format():
        raise DatabaseError(
            f"{path} has format version {version}, and this mcpen reads up to {current_format()}.",
            "Upgrade mcpen. The file was left as it is.",
        )
    return version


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


def _back_up(path: Path, version: int) -> None:
    """Copy the file beside itself, under a name that is free."""
    suffixes = (f".v{version}.bak" if n == 1 else f".v{version}-{n}.bak" for n in count(1))
    names = (path.with_name(path.name + suffix) for suffix in suffixes)
    backup = next(name for name in names if not os.path.lexists(name))
    LOG.info(
        "Upgrading %s to format %d. The old file is kept as %s.", path, current_format(), backup
    )
    backup.touch(mode=path.stat().st_mode & 0o666, exist_ok=False)
    try:
        with closing(connect(path)) as source, closing(connect(backup)) as copy:
            source.backup(copy)
    except BaseException:
        backup.unlink()  # Half a backup would pass for a whole one.
        raise
