"""Hashing an instance, so that runs on the same data can be told from others."""

import hashlib
import json
from collections.abc import Sequence
from operator import attrgetter

# Stored digests rest on this list, so never change it. A new field of `Unit` defaults to None.
_ALWAYS_HASHED = (
    *("id", "name", "region", "population", "x", "y", "area", "outline", "perimeter"),
    *("subdivision", "minority", "minority_base", "baseline"),
)


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value, check_circular=False).encode()).hexdigest()


def unit_rows(units: Sequence[object]) -> list[tuple[object, ...]]:
    """List what each unit adds to the digest: a newer field counts only where it has a value."""
    columns = [list(map(attrgetter(name), units)) for name in _ALWAYS_HASHED]
    plain = (
        map(plain_number, values)
        if any(issubclass(kind, float) for kind in set(map(type, values)))
        else values
        for values in columns
    )
    rows = list(zip(*plain, strict=True))
    for name in sorted(vars(units[0]).keys() - _ALWAYS_HASHED) if units else ():
        for at, value in enumerate(map(attrgetter(name), units)):
            if value is not None:
                rows[at] += ([name, plain_number(value)],)
    return rows


def plain_number(value: object) -> object:
    """Make a whole number hash alike as an int and as a float, as SQLite may return either."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
