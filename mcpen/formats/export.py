"""Exporting a plan as CSV, as an assignment file or as GeoJSON."""

import json
from collections.abc import Iterator, Mapping
from enum import StrEnum
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.output import csv_text
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan

COLUMNS = ("id", "district", "seats", "name", "region", "population")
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
            return cls.GEOJSON if suffix in (".geojson", ".json") else cls.CSV
        if kind not in list(cls):
            raise InputError(f"No kind of file '{kind}'.", f"The kinds are {', '.join(cls)}.")
        return cls(kind)

    @property
    def suffix(self) -> str:
        return ".geojson" if self is PlanFormat.GEOJSON else ".csv"

    @property
    def encoding(self) -> str:
        """Name the file's encoding.

        Excel needs the byte-order mark to read accents; other programs trip on it.
        """
        return "utf-8-sig" if self is PlanFormat.CSV else "utf-8"


def plan_text(plan: Plan, instance: Instance, outlines: Mapping[str, str], form: PlanFormat) -> str:
    """Write a plan in a format, with a row or a feature for each unit."""
    rows = list(_rows(plan, instance))
    if form is PlanFormat.CSV:
        return csv_text(COLUMNS, rows)
    if form is PlanFormat.ASSIGNMENT:
        return csv_text(COLUMNS[:2], (row[:2] for row in rows))
    if not outlines:
        raise InputError(
            f"GeoJSON needs outlines, and {instance.name} has none.",
            "Export as csv, or put an outlines.geojson in the instance's folder and solve again.",
        )
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(COLUMNS, row, strict=True)),
            "geometry": json.loads(outlines.get(row[0], "null")),
        }
        for row in rows
    ]
    return (
        json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"
    )


def _rows(plan: Plan, instance: Instance) -> Iterator[tuple[str, int | str, int, str, str, int]]:
    labels = plan.shown_labels
    for district in plan.districts:
        for unit in map(instance.by_id.__getitem__, sorted(district.units)):
            yield (
                unit.id,
                labels[district.label],
                district.seats,
                unit.name,
                unit.region,
                unit.population,
            )
