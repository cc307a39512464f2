"""Matching and showing the names that users type."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

_CONTROLS = [*range(0x20), *range(0x7F, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A)]
_ESCAPES = {code: chr(code).encode("unicode_escape").decode() for code in _CONTROLS}
_DELETIONS = dict.fromkeys(_CONTROLS)
_JSON_ESCAPES = {code: f"\\u{code:04x}" for code in _CONTROLS if code >= 0x7F}


def fold(name: str) -> str:
    """Normalise a name for matching: drop letter case, accents and stray spaces."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("’", "'"))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def matches(name: str, known: Iterable[str]) -> list[str]:
    """List the known names that `name` may mean. An exact match wins over folded ones."""
    names = list(known)
    folded = fold(name)
    return [name] if name in names else [other for other in names if fold(other) == folded]


def suggestion(name: str, known: Iterable[str]) -> str:
    """End a sentence with `; did you mean X?` if a known name is close, else a full stop."""
    by_fold = {fold(other): other for other in known}
    close = difflib.get_close_matches(fold(name), by_fold, n=1)
    return f"; did you mean {by_fold[close[0]]}?" if close else "."


def listed(names: Sequence[str], most: int = 8) -> str:
    """Join names, cutting a long list short: `a, b, c and 5 more`."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(number: int, noun: str) -> str:
    """Write a count with its noun: `1 plan`, `2,000 plans`."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot drive the terminal."""
    return text.translate(_ESCAPES)


def printable_json(text: str) -> str:
    """Escape the control characters that `json.dumps` leaves. The JSON means the same."""
    return text.translate(_JSON_ESCAPES)


def without_controls(text: str) -> str:
    """Drop control characters, where there is no room to spell them out."""
    return text.translate(_DELETIONS)
