"""A breach as the columns of the table `breaches`."""

import json
import sqlite3

from mcpen.model.validation import Breach

_JSON_COLUMNS = ("districts", "units", "regions", "numbers")


def breach_columns(breach: Breach) -> tuple[str, ...]:
    """Give the breach's kind, and then its districts, units, regions and numbers as JSON."""
    data = breach.as_json()
    return data["kind"], *(json.dumps(data[name], ensure_ascii=False) for name in _JSON_COLUMNS)


def breach_from_row(row: sqlite3.Row) -> Breach:
    """Rebuild a breach from a row that has a `kind`."""
    data = {name: json.loads(row[name]) for name in _JSON_COLUMNS}
    return Breach.from_json(data | {"kind": row["kind"]})
