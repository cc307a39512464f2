"""Reading JSON files, and making tables of their nodes or features."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import FileError
from mcpen.formats.limits import CHUNK_BYTES, SMALL_BYTES, check_count
from mcpen.formats.tabular.decoding import open_text
from mcpen.formats.tabular.rows import Row, cell_of
from mcpen.formats.tabular.table import Table
from mcpen.support.text import fold

JSON_SUFFIXES = (".json", ".geojson")

# Each comes once for each unit: a feature's geometry, and the start of a node's neighbours.
_UNIT_MARKERS = {
    "feature": re.compile(r'"geometry"\s*:'),
    "node": re.compile(r"\]\s*,\s*\[\s*(?=[{\]])"),
}


def load_json(path: Path) -> Any:
    """Parse a JSON file. The units of a large one are counted first, to refuse it early."""
    try:
        with open_text(path) as file:
            if path.stat().st_size > SMALL_BYTES:
                _count_units(path)
            return json.load(file)
    except (ValueError, RecursionError) as error:
        cause = f"{path} is not valid JSON: {error}."
        line = error.lineno if isinstance(error, json.JSONDecodeError) else None
        raise FileError(cause, "Mend it, or export it again.", path, line) from None


def _count_units(path: Path) -> None:
    counts = dict.fromkeys(_UNIT_MARKERS, 0)
    with open_text(path) as file:
        while chunk := file.read(CHUNK_BYTES):
            for noun, marker in _UNIT_MARKERS.items():
                counts[noun] += len(marker.findall(chunk))
                check_count(path, counts[noun], noun)


def features_of(path: Path, document: Any) -> list[dict[str, Any]]:
    """List the features of a GeoJSON FeatureCollection, and refuse any other document."""
    advice = "Export it again as GeoJSON."
    match document:
        case {"features": list(features)}:
            check_count(path, len(features), "feature")
        case _:
            raise InputError(f"{path} is not a GeoJSON FeatureCollection.", advice)
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict):
            cause = f"{path}, feature {number} is not a GeoJSON feature."
            raise FileError(cause, advice, path, number)
    return features


def feature_table(path: Path, features: Sequence[Mapping[str, Any]]) -> Table:
    """Make a table of the features' properties. A feature's id stands in for a missing `id`."""
    records = []
    for feature in features:
        record = feature.get("properties")
        record = record if isinstance(record, dict) else {}
        uses_feature_id = "id" in feature and "id" not in map(fold, record)
        records.append({"id": feature["id"]} | record if uses_feature_id else record)
    return record_table(path, records, "feature")


def record_table(path: Path, records: Sequence[Mapping[str, Any]], noun: str) -> Table:
    """Make a table with a row for each record, and a column for each key of any of them."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = [
        Row(number, [cell_of(record.get(key)) for key in keys])
        for number, record in enumerate(records, 1)
    ]
    return Table(path, list(map(cell_of, keys)), rows, noun)
