"""The names that picks, reference plans and runs may have. Each must work in place of an id."""

import re
from collections.abc import Iterable

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA
from mcpen.model.reference import CURRENT, MADE_BY_RUNS, reference_spelling
from mcpen.query.language.parser import KEYWORDS, parse
from mcpen.store.database import Database
from mcpen.support.text import fold

_LONGEST_NAME = 60
_NUMBER = re.compile(r"[-+]?[\d.,_]*\d[\d.,_]*(e[-+]?\d+)?\s*(km|m|%)?")


def pick_name(database: Database, name: str) -> str:
    """Check a name for a pick, and tidy its spaces."""
    taken = [CURRENT, *MADE_BY_RUNS, *database.reference_names()]
    return _checked(name, "A pick", taken, "that is a reference plan's name")


def reference_name(database: Database, name: str) -> str:
    """Check a name for a reference plan. `current` is allowed, for a run that has no such plan."""
    taken = [*MADE_BY_RUNS, *(pick.name for pick in database.picks())]
    name = _checked(name, "A reference plan", taken, "a pick or a run's own plan has that name")
    return reference_spelling(name)


def run_name(name: object) -> str:
    """Check a name for a run, and tidy its spaces. The store refuses one that is taken."""
    name = " ".join(str(name).split())
    if fault := _spelling_fault(name):
        raise InputError(f"A run cannot be named '{name}': {fault}.", "Try a name such as senate.")
    return name


def _checked(name: str, subject: str, taken: Iterable[str], clash: str) -> str:
    name = " ".join(name.split())
    if fault := _fault(name) or (clash if fold(name) in map(fold, taken) else None):
        raise InputError(
            f"{subject} cannot be named '{name}': {fault}.", "Try a name such as compact_a."
        )
    return name


def _spelling_fault(name: str) -> str | None:
    """Say why a name could not be typed, or told from a number, if it could not."""
    folded = fold(name)
    if not folded or len(name) > _LONGEST_NAME:
        return f"a name has 1 to {_LONGEST_NAME} characters"
    if not name.isprintable() or '"' in name:
        return "a name has no control characters or double quotes"
    return "it would be read as a number" if _NUMBER.fullmatch(folded) else None


def _fault(name: str) -> str | None:
    """Say why a name could not be told from a number or a query, if it could not."""
    if fault := _spelling_fault(name):
        return fault
    criteria = [fold(word).rstrip("*") for c in CRITERIA for word in (c.name, c.column)]
    if fold(name).rstrip("*") in (*KEYWORDS, *criteria) or _is_query(name):
        return "it would be read as part of a query"
    return None


def _is_query(name: str) -> bool:
    try:
        return bool(parse(name))
    except InputError:
        return False
