"""The copy that is kept of a file when it is upgraded."""

import os
from contextlib import closing
from itertools import count
from pathlib import Path

from mcpen.store.connection import connect
from mcpen.support.progress import LOG


class Backup:
    """A copy beside the file. It takes its final name only as the upgrade is committed.

    So attempts that fail or are killed do not pile up, and half a copy never passes for a whole.
    """

    def __init__(self, path: Path) -> None:
        self._source = path
        self._file: Path | None = None

    def write(self) -> None:
        """Copy the file, over what a killed upgrade may have left. Hold the write lock for this."""
        self._file = self._source.with_name(f"{self._source.name}.partial-backup")
        self.discard()
        self._file.touch(mode=self._source.stat().st_mode & 0o666, exist_ok=False)
        with closing(connect(self._source)) as source, closing(connect(self._file)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            source.backup(copy)

    def keep(self, version: int) -> None:
        """Give the copy a name that is free, and that tells its format."""
        assert self._file
        suffixes = (f".v{version}.bak" if n == 1 else f".v{version}-{n}.bak" for n in count(1))
        names = (self._source.with_name(self._source.name + suffix) for suffix in suffixes)
        self._file = self._file.rename(next(name for name in names if not os.path.lexists(name)))
        LOG.info("The old file is kept as %s.", self._file)

    def discard(self) -> None:
        """Delete the copy, if one has been begun."""
        if self._file:
            self._file.unlink(missing_ok=True)
