"""An open database."""

from __future__ import annotations

import sqlite3
import weakref
from contextlib import suppress
from copy import copy
from pathlib import Path

from mcpen.errors import DamagedError
from mcpen.store.connection import default_path
from mcpen.store.journal import leave_wal
from mcpen.store.opening import IfOlder, prepare
from mcpen.store.readers.archives import ArchiveReader
from mcpen.store.readers.districts import DistrictReader
from mcpen.store.readers.ensembles import EnsembleReader
from mcpen.store.readers.integrity import IntegrityReader
from mcpen.store.readers.proofs import ProofReader


class Database(ArchiveReader, DistrictReader, EnsembleReader, IntegrityReader, ProofReader):
    """An open database, with the methods of every reader in `readers/`. Threads may share it.

    The functions that write take it as their first argument.
    """

    def __init__(
        self, path: Path | str | None = None, create: bool = False, if_older: IfOlder = "upgrade"
    ) -> None:
        named = Path(path or default_path())
        self._copy = prepare(named, create, if_older)
        super().__init__(named, self._copy.file if self._copy else named)
        if self._copy:
            weakref.finalize(self, self._copy.remove)
        # So that SQL on the views shows no dead run as running. `verify` must open a damaged file.
        with suppress(DamagedError, sqlite3.Error):
            self.runs()

    def check_writable(self) -> None:
        """Refuse to write to a private copy, as whatever went there would be lost."""
        if self._copy:
            raise copy(self._copy.refusal)

    def close(self) -> None:
        self._close_connections()
        if self._copy:
            self._copy.remove()
        else:
            leave_wal(self.file)

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
