"""The files of compiled code, each ending in a checksum.

numba trusts what it reads back, so a damaged file would crash the process or change its results.
"""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

_CHECKSUM_BYTES = 4


class CheckedCacheFiles(IndexDataCacheFile):  # type: ignore[misc]
    """One kernel's files. If they cannot be read or written, the kernel is just compiled again."""

    def __init__(self, folder: str, stem: str, source_stamp: object) -> None:
        super().__init__(folder, stem, source_stamp)
        self._folder, self._stem = Path(folder), stem

    def load(self, key: object) -> Any:
        with suppress(OSError):
            files = cache_files(self._folder, self._stem)
            if all(map(is_intact, files)):
                return super().load(key)
            for file in files:  # All go, as a new index would number them differently.
                file.unlink(missing_ok=True)
        return None

    def save(self, key: object, data: object) -> None:
        with suppress(OSError):
            if all(map(is_intact, cache_files(self._folder, self._stem))):
                super().save(key, data)

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(path) as file:  # pickle ignores what follows its data.
            file.write(content.getvalue() + _checksum(content.getvalue()))


def cache_files(folder: Path, stem: str = "") -> list[Path]:
    """List the indexes and the compiled code in a folder, of one kernel or of all."""
    return sorted(file for file in folder.rglob("*.nb[ic]") if file.name.startswith(stem))


def is_intact(file: Path) -> bool:
    """Check that a file can be read, and is as it was written."""
    try:
        content = file.read_bytes()
    except OSError:
        return False
    body, checksum = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
    return bool(body) and _checksum(body) == checksum


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)
