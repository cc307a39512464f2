"""What kind of disk a database is on. SQLite's write-ahead log works only within one machine."""

import os
from functools import cached_property
from pathlib import Path

from mcpen.errors import DatabaseError

_LOCAL = {"apfs", "btrfs", "ext2", "ext3", "ext4", "f2fs", "hfs", "overlay", "tmpfs", "xfs", "zfs"}
_NETWORK = (
    "9p", "afp", "afs", "beegfs", "ceph", "cifs", "davfs", "fuse.", "gfs", "glusterfs", "gpfs",
    "lustre", "nfs", "ocfs", "panfs", "smb", "vboxsf", "virtiofs", "webdav", "wekafs",
)  # fmt: skip
_LOCAL_FUSE = ("fuse.bindfs", "fuse.fuse-overlayfs", "fuse.gocryptfs", "fuse.mergerfs")


class Mount:
    """The file system that holds a database. It is looked up only when that matters."""

    def __init__(self, path: Path) -> None:
        self._path, self._file = path, Path(os.path.realpath(path))

    @property
    def is_local(self) -> bool:
        """Whether it is known to be a disk of this machine."""
        return self._kind in _LOCAL

    @property
    def is_network(self) -> bool:
        """Whether it is known to be served by another machine."""
        return self._kind.startswith(_NETWORK) and self._kind not in _LOCAL_FUSE

    def refuse_remote_log(self) -> None:
        """Refuse a database on a network folder while it has a write-ahead log.

        mcpen starts none there, so the log is another machine's. Using it could corrupt the file.
        """
        if os.path.exists(f"{self._file}-wal") and self.is_network:  # noqa: PTH110
            raise DatabaseError(
                f"{self._path} is on a network folder ({self._kind}), and another machine has it "
                f"open with a write-ahead log, {self._file.name}-wal. SQLite cannot share that "
                "between machines.",
                "Use mcpen on that machine, or wait until it has closed the file. If it crashed, "
                "run `mcpen runs` there, or on a local copy of both files. Do not delete the log.",
            )

    @cached_property
    def _kind(self) -> str:
        import psutil

        holders = (self._file, *self._file.parents)
        mounts = [m for m in psutil.disk_partitions(all=True) if Path(m.mountpoint) in holders]
        nearest = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
        return nearest.fstype if nearest else ""
