"""A breach as the columns of the table `breaches`."""

import json
import sqlite3

from mcpen.model.validation import Breach

_JSON_COLUMNS = ("districts", "units", "regions", "numbers")


def breach_columns(breach: Breach) -> tuple[str | None, ...]:
    """Give the breach's kind; its districts, units, regions and numbers as JSON; and its name."""
    data = breach.as_json()
    as_json = (json.dumps(data[name], ensure_ascii=False) for name in _JSON_COLUMNS)
    return data["kind"], *as_json, breach.name or None


def breach_from_row(row: sqlite3.Row) -> Breach:
    """Rebuild a breach from a row that has a `kind`."""
    data = {name: json.loads(row[name]) for name in _JSON_COLUMNS}
    return Breach.from_json(data | {"kind": row["kind"], "name": row["kept"] or ""})
