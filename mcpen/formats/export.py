"""Exporting a plan as CSV, as an assignment file or as GeoJSON."""

import json
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.output import csv_text
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.plan_format import PlanFormat

COLUMNS = ("id", "district", "seats", "name", "region", "population")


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
            "geometry": _wound(json.loads(outlines.get(row[0], "null"))),
        }
        for row in rows
    ]
    return (
        json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"
    )


def _wound(geometry: dict[str, Any] | None) -> dict[str, Any] | None:
    """Close the rings and wind them as RFC 7946 requires: anticlockwise, and holes clockwise."""
    if geometry:
        coordinates = geometry["coordinates"]
        for rings in [coordinates] if geometry["type"] == "Polygon" else coordinates:
            for at, ring in enumerate(rings):
                if ring[0] != ring[-1]:
                    ring.append(ring[0])
                if _is_clockwise(ring) == (at == 0):
                    ring.reverse()
    return geometry


def _is_clockwise(ring: list[list[float]]) -> bool:
    south = ring[0][1]  # Measuring from here keeps the sum exact enough for a tiny ring.
    return sum((b[0] - a[0]) * (a[1] + b[1] - 2 * south) for a, b in pairwise(ring)) > 0


def _rows(plan: Plan, instance: Instance) -> Iterator[tuple[str, int | str, int, str, str, int]]:
    for district, number in zip(plan.districts, plan.numbers, strict=True):
        for unit in map(instance.by_id.__getitem__, sorted(district.units)):
            yield (
                unit.id,
                number,
                district.seats,
                unit.name,
                unit.region,
                unit.population,
            )
