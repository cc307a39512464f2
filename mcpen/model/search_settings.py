"""The settings of `query --search`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from mcpen.errors import InputError
from mcpen.model.setting_spec import flag
from mcpen.model.settings import EFFORT_IS_IGNORED, SETTINGS, Settings


@dataclass(frozen=True)
class SearchSettings:
    """How much a search may do. Each setting means what it does for a run, and is checked alike."""

    seed: int = Settings.seed
    effort: float | None = None
    """None if it is not given, which counts as the default."""
    time_limit: float | None = None
    workers: int | None = None

    @classmethod
    def from_flags(cls, search: bool, flags: Mapping[str, Any]) -> SearchSettings | None:
        """Check the flags of a query, of which None means not given. None without `search`."""
        given = {key: value for key, value in flags.items() if value is not None}
        if given and not search:
            raise InputError(
                f"{flag(next(iter(given)))} is for a search.", "Add --search, or drop it."
            )
        checked = Settings().with_flags(given)
        return cls(**{key: getattr(checked, key) for key in given}) if search else None

    @property
    def notes(self) -> list[str]:
        """Name any setting that has no effect."""
        return [EFFORT_IS_IGNORED] if self.effort and self.time_limit else []

    def longer(self) -> list[str]:
        """Spell out, as words of a command, a search that is ten times as long."""
        key = "time_limit" if self.time_limit else "effort"
        value = 10 * (self.time_limit or self.effort or Settings.effort)
        seed = [] if self.seed == Settings.seed else [flag("seed"), str(self.seed)]
        return [flag(key), f"{min(value, SETTINGS[key].maximum):.10g}", *seed]


SEARCH_SETTINGS = [SETTINGS[field.name] for field in fields(SearchSettings)]
