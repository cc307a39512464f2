"""The records that reading the database gives."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any

from mcpen.model.criteria import QUANTITIES, Criterion
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scores
from mcpen.model.seats import Nation
from mcpen.model.settings import Settings

RunLike = int | str
"""A run's id or its name."""
UNSTORED = 0
"""The id of a plan with no row: a partial plan, or an answer that could not be stored."""
RELEASED_COLUMNS = (
    *("mal", "mal_max", "d", "g", "t", "cut_edges", "deviation"),
    *("splits", "moved", "polsby_popper", "minority"),
)
"""The criteria of release 0.1.0, in the order in which its tables have them."""
ADDED_COLUMNS = tuple(q.column for q in QUANTITIES if q.column not in RELEASED_COLUMNS)
"""The values that release 0.1.0 lacked. Programs may count columns, so these go after its own."""
_PLAN_COLUMNS = "plan_id", "run_id", "kind", "name", "fingerprint", "region", "districts", "seats"
_BY_COLUMN = {quantity.column: quantity for quantity in QUANTITIES}


class PlanKind(StrEnum):
    """Where a stored plan comes from: the column `kind` of `v_plans`."""

    ARCHIVE = "archive"
    """A non-dominated plan for one region."""
    FOUND = "found"
    """A plan for one region that a later search found. Others may dominate it."""
    NATIONAL = "national"
    """A combination of one plan for each region."""
    REFERENCE = "reference"
    """A plan that was given, such as today's, or Phase I's. It may break the rules."""
    EDITED = "edited"
    """A plan that was redrawn by hand."""
    RETIRED = "retired"
    """A regional plan in no archive, kept for a pick, an edit or a national plan."""

    def __repr__(self) -> str:
        return repr(self.value)


class RunStatus(StrEnum):
    """How far a run has come: the column `status` of `v_runs`."""

    RUNNING = "running"
    FINISHED = "finished"
    INTERRUPTED = "interrupted"
    """It was stopped, or its process died."""
    FAILED = "failed"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True)
class Run:
    """A row of `v_runs`."""

    run_id: int
    instance: str
    method: str
    seed: int
    districts: int
    seats: int
    min_seats: int
    max_seats: int
    status: RunStatus
    mal_bound: float | None
    mal_best: float | None
    proven: bool
    evaluations: int
    seconds: float
    started_at: str
    criteria: tuple[Criterion, ...] = field(repr=False)
    population: int
    instance_digest: str = field(repr=False)
    source: str = field(repr=False)
    settings: dict[str, Any] = field(repr=False, hash=False)
    """As stored, for the library's users. mcpen itself reads `solve_settings`."""
    versions: str = field(repr=False)
    scored: tuple[Criterion, ...] = field(repr=False)
    """All that its plans have values for."""
    unsearched_units: int = field(default=0, repr=False)
    """The units of the regions whose search hardly ran. Their plans may be far from the best."""
    name: str | None = None
    sweep_id: int | None = field(default=None, repr=False)
    """For a point of a sweep, the id of that sweep's first run."""
    varied: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    """For a point of a sweep, the value of each varied setting."""

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> Run:
        values = dict(row)
        for name in ("criteria", "scored"):
            values[name] = tuple(_BY_COLUMN[column] for column in row[name].split(","))
        values["settings"], values["proven"] = json.loads(row["settings"]), bool(row["proven"])
        values["varied"] = json.loads(row["varied"] or "null")
        values["status"] = RunStatus(row["status"])
        return cls(**values)

    @property
    def title(self) -> str:
        """The run's number, and its name if it has one, for the start of a sentence."""
        return f"Run {self.run_id} '{self.name}'" if self.name else f"Run {self.run_id}"

    @property
    def is_resumable(self) -> bool:
        """Whether it has stopped unfinished."""
        return self.status in (RunStatus.INTERRUPTED, RunStatus.FAILED)

    @property
    def has_whole_number_bound(self) -> bool:
        """Whether `mal_bound` is a proof. In mcpen 0.1 it could rest on a solver's tolerance."""
        return not self.versions.startswith("mcpen 0.1.")

    @property
    def solve_settings(self) -> Settings:
        """The run's settings. One that its release did not have takes its default."""
        known = {setting.name for setting in fields(Settings)}
        return Settings(**{key: value for key, value in self.settings.items() if key in known})

    @property
    def rules(self) -> Rules:
        return Rules(self.districts, self.seats, self.min_seats, self.max_seats)

    @property
    def nation(self) -> Nation:
        return Nation(self.population, self.seats)


@dataclass(frozen=True)
class StoredPoint:
    """A point of a sweep, whether or not it has a run."""

    varied: Mapping[str, Any]
    problem: str | None = None
    """Why it has no plan."""


@dataclass(frozen=True)
class RunLabel:
    """What a new run is known by. None of it bears on the plans."""

    name: str | None = None
    varied: Mapping[str, Any] | None = None
    """For a point of a sweep, the value of each varied setting."""
    sweep_id: int | None = None
    """That sweep's id, unless this is its first run."""
    points: Sequence[StoredPoint] = ()
    """All that sweep's points, if this is its first run."""


UNLABELLED = RunLabel()


@dataclass(frozen=True)
class StoredArchive:
    """A row of `v_archives`."""

    run_id: int
    region: str
    districts: int
    seats: int
    plans: int
    is_leading: bool
    exact: bool
    thinned: bool
    found: int = 0
    """How many plans of kind `found` answer its queries, besides its own `plans`."""

    @property
    def quota(self) -> RegionQuota:
        return RegionQuota(self.districts, self.seats)

    @property
    def front(self) -> str:
        """How complete the archive is, in a word."""
        return "exact" if self.exact else "thinned" if self.thinned else "searched"

    def __str__(self) -> str:
        return f"{self.region}:{self.quota}"


@dataclass(frozen=True)
class StoredPlan:
    """A row of `v_plans`."""

    plan_id: int
    run_id: int
    kind: PlanKind
    name: str | None
    fingerprint: str
    region: str | None
    districts: int
    seats: int
    scores: Scores = field(hash=False)
    parent_id: int | None = field(default=None, repr=False)
    """What an edited plan was made from."""
    part_ids: tuple[int, ...] = field(default=(), repr=False)
    """Its regional plans, in the regions' order, if its id is UNSTORED."""
    regions: tuple[str, ...] = field(default=(), repr=False)
    """Those of its parts, if it is a partial plan."""

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> StoredPlan:
        scores = {column: value for column in _BY_COLUMN if (value := row[column]) is not None}
        values = {column: row[column] for column in _PLAN_COLUMNS}
        values["kind"] = PlanKind(row["kind"])
        return cls(**values, scores=scores, parent_id=row["parent_id"])

    @property
    def quota(self) -> RegionQuota:
        return RegionQuota(self.districts, self.seats)

    @property
    def is_partial(self) -> bool:
        """Whether it is a reference plan for several regions, but not the nation."""
        return bool(self.regions)

    def as_row(self) -> dict[str, Any]:
        """Give the plan under the columns of `v_plans`, in their order."""
        row = {column: getattr(self, column) for column in _PLAN_COLUMNS}
        row |= {"plan_id": self.plan_id or None, "kind": str(self.kind)}
        row["region"] = ", ".join(self.regions) or self.region  # None would mean the nation.
        scores = {column: self.scores.get(column) for column in RELEASED_COLUMNS}
        added = {column: self.scores.get(column) for column in ADDED_COLUMNS}
        return row | scores | {"parent_id": self.parent_id} | added

    @property
    def title(self) -> str:
        """The plan's name or number, for the start of a sentence."""
        return f"'{self.name}'" if self.name else str(self).capitalize()

    def __str__(self) -> str:
        return self.name or (f"plan {self.plan_id}" if self.plan_id else "the answer")


@dataclass(frozen=True)
class Pick:
    """A plan that the analyst has named."""

    name: str
    note: str
    plan: StoredPlan
    query: str | None = None
    """The query that gave the plan; or one with no goal, if it was chosen among those that pass."""

    def as_row(self) -> dict[str, Any]:
        return self.plan.as_row() | {"name": self.name, "note": self.note, "query": self.query}


@dataclass(frozen=True)
class UserWork:
    """What analysts have added to a run. It is false if there is nothing."""

    picks: tuple[str, ...] = ()
    saved_plans: tuple[str, ...] = ()
    edited_plans: int = 0

    def __bool__(self) -> bool:
        return bool(self.picks or self.saved_plans or self.edited_plans)
