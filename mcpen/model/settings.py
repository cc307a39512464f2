"""The flags of `mcpen solve`, which are also the keys of `instance.toml`."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from pathlib import PurePath
from typing import Any

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA, Criterion, find_criterion
from mcpen.model.rules import Rules
from mcpen.support.text import suggestion

METHODS = ("hybrid", "paper")
PLACEMENT = ("workers", "scheduler")
"""The settings that say where a run is carried out, and cannot change its plans."""

_LARGEST = 2**63 - 1
_MAX_WORKERS = 1_024
_MAX_EFFORT = 1_000_000  # or seconds


@dataclass(frozen=True)
class Settings:
    """None leaves a value to the instance, or to a rule of thumb."""

    districts: int | None = None
    seats: int | None = None
    min_seats: int | None = None
    max_seats: int | None = None
    region_column: str | None = None
    no_regions: bool = False
    pairs: str | None = None
    allocation: str | None = None
    id_column: str | None = None
    population: str | None = None
    x: str | None = None
    y: str | None = None
    split_column: str | None = None
    minority: str | None = None
    reference: str | None = None
    link_islands: bool = False
    criteria: str = ",".join(criterion.column for criterion in PAPER_CRITERIA)
    require: str | None = None
    only: str | None = None
    method: str = "hybrid"
    seed: int = 1
    effort: float = 1.0
    time_limit: float | None = None
    archive_limit: int | None = None
    workers: int | None = None
    scheduler: str | None = None

    @classmethod
    def merged(cls, defaults: Mapping[str, Any], flags: Mapping[str, Any]) -> Settings:
        """Check the keys of `instance.toml` and the flags, and let flags win."""
        values = {
            key: _checked(key, value, f"{key} in instance.toml") for key, value in defaults.items()
        }
        return cls(**values).with_flags(flags)

    def with_flags(self, flags: Mapping[str, Any]) -> Settings:
        given = {k: _checked(k, value, flag(k)) for k, value in flags.items() if value is not None}
        if given.get("no_regions") and given.get("region_column"):
            raise InputError("--no-regions and --region-column contradict each other.", "Drop one.")
        if given.get("region_column"):
            given["no_regions"] = False
        return replace(self, **given)

    @property
    def rules(self) -> Rules:
        if self.districts is None:
            raise InputError(
                "How many districts should be drawn?",
                "Give --districts, or put `districts = N` in the instance's instance.toml.",
            )
        return Rules.of(self.districts, self.seats, self.min_seats, self.max_seats)

    @property
    def goals(self) -> tuple[Criterion, ...]:
        """The criteria to optimise, in their standard order."""
        named = {find_criterion(name) for name in self.criteria.split(",") if name.strip()}
        if not named:
            raise InputError("--criteria names no criterion.", "Try --criteria MAL,D.")
        return tuple(criterion for criterion in CRITERIA if criterion in named)


_KINDS = {field.name: str(field.type).removesuffix(" | None") for field in fields(Settings)}


def typed_flags(texts: Mapping[str, str]) -> dict[str, Any]:
    """Flags as typed into a form. A number that is none stays text, for `merged` to refuse."""
    flags: dict[str, Any] = dict(texts)
    for key, text in texts.items():
        with suppress(KeyError, ValueError):
            flags[key] = {"int": int, "float": float}[_KINDS[key]](text)
    return flags


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def solve_command(source: str, settings: Mapping[str, Any]) -> str:
    """The command that solves with these settings. It leaves out those that cannot matter."""
    words, usual = ["mcpen", "solve", source], asdict(Settings())
    for key, value in settings.items():
        if key not in PLACEMENT and (value != usual.get(key) or key == "seed"):
            words += [flag(key)] if value is True else [flag(key), str(value)]
    return shlex.join(words)


def _checked(key: str, value: Any, where: str) -> Any:
    if key not in _KINDS:
        raise InputError(
            f"{where} is not a setting{suggestion(key, _KINDS)}",
            "The settings are the flags in `mcpen solve --help`, with underscores.",
        )
    if key == "criteria" and isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    if isinstance(value, PurePath):
        value = str(value)
    if expected := _expectation(key, _KINDS[key], value):
        raise InputError(f"{where} is {value!r}.", f"It must be {expected}.")
    return float(value) if _KINDS[key] == "float" else value


def _expectation(key: str, kind: str, value: Any) -> str | None:
    """What the value should have been, if it is not."""
    if key == "method":
        return None if value in METHODS else " or ".join(METHODS)
    if kind == "int":
        least, most = (0 if key == "seed" else 1), (_MAX_WORKERS if key == "workers" else _LARGEST)
        if type(value) is int and value > most:
            return f"at most {most}"
        return None if type(value) is int and value >= least else f"a whole number, {least} or more"
    if kind == "float":
        return (
            None
            if type(value) in (int, float) and 0 < value <= _MAX_EFFORT
            else f"a number above 0, up to {_MAX_EFFORT:,}"
        )
    if kind == "bool":
        return None if type(value) is bool else "true or false"
    return None if isinstance(value, str) and value.strip() else "text that is not empty"
