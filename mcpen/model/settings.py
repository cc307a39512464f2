"""The table of settings.

Each field of `Settings` is a flag of `mcpen solve`, a key of instance.toml, a field of the UI's
form and a part of the command that repeats a run. To add a setting, add a field.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, get_args, get_type_hints

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA, Criterion, find_criterion
from mcpen.model.rules import Rules
from mcpen.model.setting_spec import SettingGroup, SettingSpec, flag
from mcpen.support.text import suggestion

_RULES, _SEARCH = SettingGroup.RULES, SettingGroup.SEARCH
_READING, _PLACEMENT = SettingGroup.READING, SettingGroup.PLACEMENT
_MAX_WORKERS = 1_024
_MAX_EFFORT = _MAX_SECONDS = 1_000_000
EFFORT_IS_IGNORED = "--effort is ignored, as --time-limit says how long to search."
_FURTHER_CRITERIA = ", ".join(c.column for c in CRITERIA if c not in PAPER_CRITERIA)


def _setting(
    group: SettingGroup, metavar: str, description: str, default: Any = None, **details: Any
) -> Any:
    """Declare a field of `Settings`. `details` are further attributes of its `SettingSpec`."""
    return field(
        default=default,
        metadata={"group": group, "metavar": metavar, "description": description, **details},
    )


@dataclass(frozen=True)
class Settings:
    """All that decides a run, but for the data. None leaves a value to be guessed or unused."""

    districts: int | None = _setting(_RULES, "N", "Districts in the nation.")
    seats: int | None = _setting(_RULES, "N", "Seats in the nation.", unset="one a district")
    min_seats: int | None = _setting(_RULES, "N", "Fewest seats of a district.")
    max_seats: int | None = _setting(_RULES, "N", "Most seats of a district.")
    region_column: str | None = _setting(
        _READING, "COL", "The column whose borders no district may cross.", unset="guessed"
    )
    no_regions: bool = _setting(_READING, "", "Let districts cross regions.", False)
    pairs: str | None = _setting(
        _RULES,
        "FILE",
        "Rows of a,b,rule: units to keep apart or together. run:ID takes those of a stored run.",
        names="file",
    )
    keep_district: str | None = _setting(
        _RULES,
        "A,B,...",
        "These districts of today's plan keep their units and their seats.",
        is_list=True,
    )
    keep_whole: str | None = _setting(
        _RULES,
        "COL[=V1,V2]",
        "Split no value of this column between districts, or none of those named.",
    )
    allocation: str | None = _setting(
        _RULES,
        "FILE-OR-PLAN",
        "Fix each region's districts and seats: a region,districts,seats file, "
        "a PLAN such as current, or run:ID.",
        names="file or plan",
    )
    id_column: str | None = _setting(_READING, "COL", "The column of unit ids.", unset="guessed")
    name_column: str | None = _setting(
        _READING, "COL", "The column of units' names.", unset="guessed"
    )
    population: str | None = _setting(_READING, "COL", "The column of people.", unset="guessed")
    x: str | None = _setting(
        _READING, "COL", "The column of centroids' x in metres, or longitude.", unset="guessed"
    )
    y: str | None = _setting(
        _READING, "COL", "The column of centroids' y in metres, or latitude.", unset="guessed"
    )
    split_column: str | None = _setting(
        _READING, "COL", "The column that `splits` counts.", unset="province or county"
    )
    minority: str | None = _setting(
        _READING,
        "COL/COL",
        "For `minority`: the group's column, then that of the people it is counted among.",
    )
    current: str | None = _setting(
        _READING,
        "FILE-OR-COLUMN",
        "Today's plan: a file, or the map's column of districts.",
        unset="current-plan.csv",
        names="file or column",
    )
    lists: str | None = _setting(
        _READING,
        "A,B,...",
        "The columns of votes that are lists, in votes.csv or in the map.",
        unset="guessed in votes.csv",
        is_list=True,
    )
    encoding: str | None = _setting(
        _READING,
        "NAME",
        "The encoding of files that are not Unicode, such as cp1250.",
        unset="guessed",
    )
    layer: str | None = _setting(
        _READING, "NAME", "The units' layer, in a GeoPackage or TopoJSON.", unset="guessed"
    )
    reference: str | None = _setting(
        _SEARCH,
        "PLAN",
        "The plan or file that `moved` counts from. run:ID takes that of a stored run.",
        unset="current",
        names="file or plan",
    )
    link_islands: bool = _setting(
        _READING, "", "Join the pieces of each region by the shortest links.", False
    )
    criteria: str = _setting(
        _SEARCH,
        "A,B,...",
        f"What to optimise; also {_FURTHER_CRITERIA}.",
        ",".join(criterion.column for criterion in PAPER_CRITERIA),
        is_list=True,
    )
    require: str | None = _setting(
        _RULES, "TESTS", "Keep only regional plans within these bounds, such as 'MAL <= 1'."
    )
    only: str | None = _setting(
        _SEARCH, "REGION", "Draw districts in this region alone.", names="region"
    )
    method: str = _setting(
        _SEARCH,
        "hybrid|paper",
        "The strongest search, or the paper's.",
        "hybrid",
        choices=("hybrid", "paper"),
    )
    seed: int = _setting(
        _SEARCH, "N", "The same seed and effort give the same plans.", 1, minimum=0
    )
    effort: float = _setting(
        _SEARCH, "X", "How much to search; 2 takes about twice as long.", 1.0, maximum=_MAX_EFFORT
    )
    time_limit: float | None = _setting(
        _SEARCH,
        "SECONDS",
        "Search until then, in place of --effort. Not repeatable.",
        maximum=_MAX_SECONDS,
    )
    archive_limit: int | None = _setting(
        _SEARCH,
        "N",
        "Plans to keep in an archive.",
        unset="20000; fewer beyond 500 units or 30 districts",
    )
    workers: int | None = _setting(
        _PLACEMENT, "N", "Cores to use; the plans are the same.", unset="all", maximum=_MAX_WORKERS
    )
    scheduler: str | None = _setting(
        _PLACEMENT, "ADDRESS", "Search on a Dask cluster; the plans are the same."
    )

    @classmethod
    def merged(cls, defaults: Mapping[str, Any], flags: Mapping[str, Any]) -> Settings:
        """Check the keys of instance.toml and the flags, and let the flags win."""
        values = {
            key: _checked(key, value, f"{key} in instance.toml") for key, value in defaults.items()
        }
        return cls(**values).with_flags(flags)

    def with_flags(self, flags: Mapping[str, Any]) -> Settings:
        """Check the flags and apply them. One whose value is None was not given."""
        given = {k: _checked(k, value, flag(k)) for k, value in flags.items() if value is not None}
        if given.get("no_regions") and given.get("region_column"):
            raise InputError("--no-regions and --region-column contradict each other.", "Drop one.")
        if given.get("region_column"):
            given["no_regions"] = False
        return replace(self, **given)

    def as_flags(self) -> list[str]:
        """Spell out, as words of a command, each setting that is on and can change the plans."""
        words = []
        for key, spec in SETTINGS.items():
            value = getattr(self, key)
            if spec.group is not _PLACEMENT and value is not None and value is not False:
                words += [spec.flag] if value is True else [spec.flag, spec.spell(value)]
        return words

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


def _specs() -> dict[str, SettingSpec]:
    """Read the table from the fields of `Settings`. The kind of an `int | None` is `int`."""
    kinds = {key: (get_args(hint) or [hint])[0] for key, hint in get_type_hints(Settings).items()}
    return {
        entry.name: SettingSpec(entry.name, kinds[entry.name], entry.default, **entry.metadata)
        for entry in fields(Settings)
    }


SETTINGS = _specs()


def settings_in(group: SettingGroup) -> list[SettingSpec]:
    """List the settings of one group."""
    return [spec for spec in SETTINGS.values() if spec.group is group]


def _checked(key: str, value: Any, place: str) -> Any:
    if key not in SETTINGS:
        raise InputError(
            f"{place} is not a setting{suggestion(key, SETTINGS)}",
            "The settings are the flags in `mcpen solve --help`, with underscores.",
        )
    return SETTINGS[key].checked(value, place)
