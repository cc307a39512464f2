"""Which journal SQLite keeps.

At rest a database is one file, with a rollback journal: safe to copy, to protect from writing and
to keep on a network folder. While a solve or the UI has it open on a local disk it uses WAL, so
that readers and the writer never wait for each other.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mcpen.store.connection import connect, is_writable

_LOCAL = {"apfs", "btrfs", "ext2", "ext3", "ext4", "f2fs", "hfs", "overlay", "tmpfs", "xfs", "zfs"}
_WAIT_SECONDS = 2


@contextmanager
def shared(path: Path) -> Iterator[None]:
    """Use WAL meanwhile, where that is safe. Where it is not, writers wait for readers."""
    try:
        with closing(connect(path, wait=_WAIT_SECONDS)) as connection:
            if _is_local(path) and is_writable(path):
                with suppress(sqlite3.OperationalError):
                    connection.execute("PRAGMA journal_mode = WAL")
                    connection.execute("SELECT 1 FROM runs").fetchall()  # Holds the log open.
            yield
    finally:
        leave_wal(path)


def leave_wal(path: Path) -> None:
    """Fold the log back into the file, unless another program still has it open."""
    with suppress(sqlite3.Error), closing(connect(path, wait=0)) as connection:
        if connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
            connection.execute("PRAGMA journal_mode = DELETE")


def _is_local(path: Path) -> bool:
    import psutil

    parents = path.resolve().parents
    mounts = [m for m in psutil.disk_partitions(all=True) if Path(m.mountpoint) in parents]
    nearest = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    return nearest is not None and nearest.fstype in _LOCAL
