"""A language's phrases and its way of writing numbers. Each is a file in languages/."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from importlib.resources import files
from typing import Any

from mcpen.render.values import format_decimal
from mcpen.support.text import fold

Phrase = str | list[str]
"""A text with {fields}, or its singular and its plural, between which the field `n` chooses."""


def read_phrases(code: str) -> dict[str, Phrase]:
    """Read a language's phrases, under keys such as `summary.title`."""
    path = files("mcpen.render.brief") / "languages" / f"{code}.toml"
    return dict(_flattened(tomllib.loads(path.read_text(encoding="utf-8"))))


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Phrase]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


class Language:
    """A writer of phrases, numbers and lists. Call it with a phrase's key and its fields."""

    def __init__(self, code: str) -> None:
        self.code, self._phrases = code, read_phrases(code)
        signs = {",": self("format.thousands"), ".": self("format.decimal"), "-": "−"}
        self._signs = str.maketrans(signs)

    def __call__(self, key: str, /, **fields: str | int) -> str:
        phrase = self._phrases[key]
        if not isinstance(phrase, str):
            phrase = phrase[fields["n"] != 1]
        texts = {name: v if isinstance(v, str) else self.number(v) for name, v in fields.items()}
        return phrase.format_map(texts)

    def number(self, value: float, decimals: int = 0, signed: bool = False) -> str:
        """Write a number with the language's separators. What rounds to zero has no sign."""
        signed = signed and round(value, decimals) != 0
        return format_decimal(value, decimals, signed).translate(self._signs)

    def percent(self, value: float, decimals: int = 1, signed: bool = False) -> str:
        """Write a value that is already in percent."""
        return self("format.percent", value=self.number(value, decimals, signed))

    def change(self, change: int) -> str:
        """Write a change in seats or districts, and a dash for none."""
        return self.number(change, signed=True) if change else "–"

    def listed(self, names: Iterable[str], most: int = 12) -> str:
        """Join names as `a, b and c`, and cut a long list short."""
        names = list(names)
        if len(names) > most + 1:
            names = [*names[:most], self("format.more", n=len(names) - most)]
        if len(names) < 2:
            return "".join(names)
        is_special = re.match(self("format.other_and_before"), fold(names[-1]))
        key = "format.other_and" if is_special else "format.and"
        return self(key, first=", ".join(names[:-1]), last=names[-1])
