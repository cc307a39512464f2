"""What a step of an upgrade works with."""

import sqlite3
from pathlib import Path

from mcpen.store.readers.districts import DistrictReader


class Migration(DistrictReader):
    """The usual readers, on the connection that is upgrading the file. Steps write through it."""

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        super().__init__(path, path, pinned=connection)
        self.connection = connection
        connection.row_factory = sqlite3.Row

    def _mark_interrupted(self, owners: list[tuple[int, str]]) -> None:
        """Leave dead runs for later, as this would take a second connection."""
