"""What is known about one setting: its flag, its help and the values that it takes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import PurePath
from typing import Any, Literal

from mcpen.errors import InputError

MAX_INTEGER = 2**63 - 1
"""The largest that SQLite stores."""


class SettingGroup(StrEnum):
    """What a setting is about. The values are headings, in the order of the form."""

    RULES = "Rules"
    SEARCH = "Search"
    READING = "Reading the map"
    PLACEMENT = "Where to search"
    """These cannot change a run's plans."""


@dataclass(frozen=True)
class SettingSpec:
    """One row of the table of settings."""

    key: str
    """Its name in instance.toml and in the library."""
    kind: type
    default: Any
    group: SettingGroup
    metavar: str
    description: str
    unset: str = ""
    """What happens if it is not given, in words; empty if the default says it."""
    choices: tuple[str, ...] = ()
    minimum: int = 1
    """Of a whole number. Any other number must be above 0."""
    maximum: int = MAX_INTEGER
    is_list: bool = False
    """Whether it is a list with commas, which instance.toml may also write as an array."""
    names: Literal["file", "file or plan", "file or column", "region"] | None = None

    @property
    def flag(self) -> str:
        return flag(self.key)

    @property
    def names_file(self) -> bool:
        return self.names in ("file", "file or plan", "file or column")

    @property
    def default_text(self) -> str:
        """Say what happens if the setting is not given; empty if there is nothing to say."""
        if self.unset or self.default is None or self.kind is bool:
            return self.unset
        return self.spell(self.default)

    def spell(self, value: object) -> str:
        """Write a value as it is typed after the flag."""
        return str(value).removesuffix(".0") if self.kind is float else str(value)

    def show(self, value: object) -> str:
        """Write any value for people: a switch as yes or no, and none as what that means."""
        if self.kind is bool:
            return "yes" if value else "no"
        return self.unset if value is None else self.spell(value)

    def parse(self, text: str) -> Any:
        """Read text from a form. What is not a valid number stays text, for `checked` to refuse."""
        if self.kind is bool:
            return _ANSWERS.get(text.casefold(), text)
        with suppress(ValueError):
            return self.kind(text)
        return text

    def checked(self, value: Any, place: str) -> Any:
        """Convert a value to the setting's type, or refuse it. `place` says where it was given."""
        if self.is_list and isinstance(value, list | tuple):
            value = ",".join(map(str, value))
        if isinstance(value, PurePath) or (self.is_list and type(value) is int):
            value = str(value)
        if expected := self._expected(value):
            raise InputError(f"{place} is {value!r}.", f"It must be {expected}.")
        return float(value) if self.kind is float else value

    def _expected(self, value: Any) -> str | None:
        """Describe the valid values, unless this is one."""
        if self.choices:
            return None if value in self.choices else " or ".join(self.choices)
        if self.kind is int:
            if type(value) is not int or value < self.minimum:
                return f"a whole number, {self.minimum} or more"
            return None if value <= self.maximum else f"at most {self.maximum}"
        if self.kind is float:
            is_valid = type(value) in (int, float) and 0 < value <= self.maximum
            return None if is_valid else f"a number above 0, up to {self.maximum:,}"
        if self.kind is bool:
            return None if type(value) is bool else "true or false"
        return None if isinstance(value, str) and value.strip() else "text that is not empty"


_ANSWERS: Mapping[str, bool] = {
    **dict.fromkeys(("yes", "y", "true"), True),
    **dict.fromkeys(("no", "n", "false"), False),
}


def flag(key: str) -> str:
    """Spell a setting's key as a flag."""
    return "--" + key.replace("_", "-")
