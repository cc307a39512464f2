"""The kinds of file that a plan can be exported as."""

from enum import StrEnum
from pathlib import Path

from mcpen.errors import InputError

_UNSUPPORTED_SUFFIXES = (
    ".xlsx",
    ".xls",
    ".ods",
    ".shp",
    ".gpkg",
    ".zip",
    ".png",
    ".svg",
    ".pdf",
    ".html",
)


class PlanFormat(StrEnum):
    """A file format that a plan can be exported in."""

    CSV = "csv"
    ASSIGNMENT = "assignment"
    GEOJSON = "geojson"

    @classmethod
    def of(cls, kind: str | None, path: Path | None = None) -> "PlanFormat":
        """Find the format with this name, or else the one that the file's name suggests."""
        if kind is None:
            suffix = path.suffix.lower() if path else ""
            if suffix in _UNSUPPORTED_SUFFIXES:
                raise InputError(
                    f"mcpen does not write {suffix} files.",
                    "Name a .csv file, which spreadsheets open, or a .geojson file.",
                )
            return cls.of_suffix(suffix) or cls.CSV
        if kind not in list(cls):
            raise InputError(f"No kind of file '{kind}'.", f"The kinds are {', '.join(cls)}.")
        return cls(kind)

    @classmethod
    def of_suffix(cls, suffix: str) -> "PlanFormat | None":
        """Find the format that a suffix suggests, if it suggests one."""
        return {".csv": cls.CSV, ".geojson": cls.GEOJSON, ".json": cls.GEOJSON}.get(suffix.lower())

    @property
    def suffix(self) -> str:
        return ".geojson" if self is PlanFormat.GEOJSON else ".csv"

    @property
    def encoding(self) -> str:
        """Name the file's encoding.

        Excel needs the byte-order mark to read accents; other programs trip on it.
        """
        return "utf-8-sig" if self is PlanFormat.CSV else "utf-8"
