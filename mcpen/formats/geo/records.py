"""Reading JSON files, and making tables of their nodes or features."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.limits import CHUNK_BYTES, SMALL_BYTES, check_count
from mcpen.formats.tabular.decoding import open_text
from mcpen.formats.tabular.rows import Row, cell_of
from mcpen.formats.tabular.table import Table
from mcpen.support.text import fold

JSON_SUFFIXES = (".json", ".geojson", ".topojson")

# Each comes once for each unit: a feature's geometry, and the start of a node's neighbours.
_UNIT_MARKERS = {
    "feature": re.compile(r'"geometry"\s*:'),
    "node": re.compile(r"\]\s*,\s*\[\s*(?=[{\]])"),
}
_PARSED_BYTES = {"{": 170, "[": 70, ",": 35, '"': 15}
"""Roughly the memory that each of these characters stands for, once the file is parsed."""
_MIN_MEMORY_LIMIT = 13 * 10**8
_MAX_GROWTH = 10
"""Outlines and graphs take up to about seven times their size in memory."""
_MAX_COLUMNS = 10_000
_MAX_NESTING = 4
_MAX_HEADING = 200
_MAX_BLANK_CELLS = 2 * 10**7


def load_json(path: Path, diagnostics: Diagnostics) -> Any:
    """Parse a JSON file. A large one is scanned first, to refuse it before it fills the memory."""
    try:
        with open_text(path, diagnostics) as file:
            if path.stat().st_size > SMALL_BYTES:
                _check_size(path, iter(lambda: file.read(CHUNK_BYTES), ""))
                file.seek(0)
            return json.load(file)
    except (ValueError, RecursionError) as error:
        cause = f"{path} is not valid JSON: {error}."
        line = error.lineno if isinstance(error, json.JSONDecodeError) else None
        raise FileError(cause, "Mend it, or export it again.", path, line) from None


def _check_size(path: Path, chunks: Iterator[str]) -> None:
    counts, memory = dict.fromkeys(_UNIT_MARKERS, 0), 0
    limit = max(_MIN_MEMORY_LIMIT, _MAX_GROWTH * path.stat().st_size)
    for chunk in chunks:
        for noun, marker in _UNIT_MARKERS.items():
            counts[noun] += len(marker.findall(chunk))
            check_count(path, counts[noun], noun)
        memory += sum(chunk.count(mark) * size for mark, size in _PARSED_BYTES.items())
        if memory > limit:
            raise too_dense(path)


def too_dense(path: Path) -> InputError:
    """Make the error for a file whose many tiny parts would fill the memory."""
    return InputError(
        f"{path} has too many parts to be read: far more than a map of its size.",
        "Check that it is the right file. If so, use larger units, or simplify the outlines.",
    )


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
        record = feature.get("properties", feature.get("attributes"))  # The second is Esri's.
        record = record if isinstance(record, dict) else {}
        uses_feature_id = "id" in feature and "id" not in map(fold, record)
        records.append({"id": feature["id"]} | record if uses_feature_id else record)
    return record_table(path, records, "feature")


def record_table(path: Path, records: Sequence[Mapping[str, Any]], noun: str) -> Table:
    """Make a table with a row for each record, and a column for each key of any of them.

    A nested value gets a column named by its path, such as `census.total`.
    """
    check_columns(path, max(map(len, records), default=0))
    records = [_flattened(record) for record in records]
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_columns(path, len(keys), blank_cells=len(keys) * len(records) - sum(map(len, records)))
    rows = [
        Row(number, [cell_of(record.get(key)) for key in keys])
        for number, record in enumerate(records, 1)
    ]
    return Table(path, list(map(cell_of, keys)), rows, noun)


def check_columns(path: Path, count: int, blank_cells: int = 0) -> None:
    """Refuse records whose table would be too wide, or would be vast and mostly blank."""
    if count > _MAX_COLUMNS or blank_cells > _MAX_BLANK_CELLS:
        raise InputError(
            f"{path} has {count:,} different columns, which is too many.",
            "Remove the columns that you do not need.",
        )


def _flattened(record: Mapping[str, Any]) -> Mapping[str, Any]:
    is_nested = any(isinstance(value, dict) for value in record.values())
    return dict(_leaves(record, "", _MAX_NESTING)) if is_nested else record


def _leaves(record: Mapping[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        name = f"{prefix}{key}"
        if isinstance(value, dict) and value and depth and len(name) < _MAX_HEADING:
            yield from _leaves(value, f"{name}.", depth - 1)
        else:
            yield name, value
