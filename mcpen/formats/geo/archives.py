"""Reading a file that lies in a zip file, or that is compressed by itself."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FaultsError, FileError, quoted
from mcpen.formats.limits import CHUNK_BYTES, MAX_BYTES, check_unpacked_size, reading
from mcpen.support.text import listed

ARCHIVE_SUFFIXES = (".zip", ".gz", ".bz2")
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")

_DAMAGE = zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, ValueError, EOFError
_POLYGON_TYPES = (5, 15, 25)
"""The codes of plain, Z and M polygons, at byte 32 of a .shp."""
_PAPERWORK = ("readme", "read_me", "read me", "license", "licence", "metadata")


@contextmanager
def unpacked(path: Path, suffixes: Sequence[str], diagnostics: Diagnostics) -> Iterator[Path]:
    """Give the path of the file inside an archive, or the path itself if it is no archive.

    In a zip file, the first of the `suffixes` that any file has decides. The errors and notes of
    the block name the archive, not the unpacked copy.
    """
    if path.suffix.lower() not in ARCHIVE_SUFFIXES:
        yield path
        return
    with TemporaryDirectory(prefix="mcpen-") as folder:
        unpack = _unzip if path.suffix.lower() == ".zip" else _decompress
        try:
            with reading(path):
                copy = unpack(path, suffixes, Path(folder))
        except _DAMAGE:
            cause = f"{path} is damaged, locked or not a {path.suffix.lower()[1:]} file."
            raise InputError(cause, "Fetch or pack it again, or unpack it yourself.") from None
        try:
            yield copy
        except InputError as error:
            raise _renamed(error, copy, path) from None
        finally:
            diagnostics.notes[:] = [n.replace(str(copy), str(path)) for n in diagnostics.notes]


def _renamed(error: InputError, copy: Path, path: Path) -> InputError:
    def rename(fault: InputError) -> FileError:
        cause, advice = (text.replace(str(copy), str(path)) for text in (fault.cause, fault.advice))
        return FileError(cause, advice, path, fault.row if isinstance(fault, FileError) else None)

    return FaultsError(
        list(map(rename, error.faults if isinstance(error, FaultsError) else [error]))
    )


def _decompress(path: Path, suffixes: Sequence[str], folder: Path) -> Path:
    suffix = Path(path.stem).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"The name of {path} does not say what it holds.", "Unpack it first.")
    copy = folder / f"unpacked{suffix}"
    with (gzip.open if path.suffix.lower() == ".gz" else bz2.open)(path, "rb") as packed:
        _copy(path, packed, copy)
    return copy


def _unzip(path: Path, suffixes: Sequence[str], folder: Path) -> Path:
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(path, archive)
        members = {
            PurePosixPath(member.filename.replace("\\", "/").lower()): member
            for member in archive.infolist()
            if not member.is_dir()
        }
        name = _choose(path, archive, members, suffixes)
        for suffix in SHAPEFILE_PARTS if name.suffix == ".shp" else [name.suffix]:
            if member := members.get(name.with_suffix(suffix)):
                with archive.open(member) as packed:
                    _copy(path, packed, folder / f"unpacked{suffix}")
            elif suffix in (".shx", ".dbf"):
                raise incomplete_shapefile(path, members[name].filename[:-4] + suffix)
    return folder / f"unpacked{name.suffix}"


def _choose(
    path: Path,
    archive: zipfile.ZipFile,
    members: dict[PurePosixPath, zipfile.ZipInfo],
    suffixes: Sequence[str],
) -> PurePosixPath:
    """Choose the one file to read, past what macOS and Office leave behind."""

    def has_polygons(name: PurePosixPath) -> bool:
        with archive.open(members[name]) as file:
            return int.from_bytes(file.read(36)[32:], "little") in _POLYGON_TYPES

    names = [name for name in members if "__macosx" not in name.parts]
    names = [name for name in names if not name.name.startswith((".", "~$", *_PAPERWORK))]
    for suffix in suffixes:
        found = [name for name in names if name.suffix == suffix]
        if suffix == ".shp" and len(found) > 1:
            found = list(filter(has_polygons, found)) or found
        if len(found) == 1:
            return found[0]
        if found:
            held = listed([quoted(members[name].filename) for name in found])
            raise InputError(f"{path} holds {held}.", "Unzip it, and name the file to read.")
    raise InputError(
        f"{path} holds no file that ends in {', '.join(suffixes)}.",
        "Unzip it, and name the file to read.",
    )


def _copy(path: Path, packed: IO[bytes] | gzip.GzipFile, target: Path) -> None:
    with target.open("wb") as file:
        while chunk := packed.read(CHUNK_BYTES):
            file.write(chunk)
            if file.tell() > MAX_BYTES:
                cause = f"{path} unpacks to more than the limit, which is 1 GB."
                raise InputError(cause, "Use larger units, or simplify the outlines.")


def incomplete_shapefile(path: Path, part: str) -> InputError:
    """Make the error for a shapefile that lacks one of its files."""
    return InputError(
        f"{path} lacks its {part}.", "A shapefile needs its .shp, .shx, .dbf and .prj together."
    )
