"""What reading the database gives."""

from __future__ import annotations

import json
import sqlite3
from dataclasses import dataclass, field
from typing import Any

from mcpen.model.criteria import CRITERIA, Criterion
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scores
from mcpen.model.seats import Nation

UNSTORED = 0
"""The id of a national answer that a read-only database could not keep."""
_BY_COLUMN = {criterion.column: criterion for criterion in CRITERIA}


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
    status: str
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
    versions: str = field(repr=False)
    scored: tuple[Criterion, ...] = field(repr=False)
    """All that its plans have values for."""

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> Run:
        values = dict(row)
        for name in ("criteria", "scored"):
            values[name] = tuple(_BY_COLUMN[column] for column in row[name].split(","))
        values["settings"], values["proven"] = json.loads(row["settings"]), bool(row["proven"])
        return cls(**values)

    @property
    def rules(self) -> Rules:
        return Rules(self.districts, self.seats, self.min_seats, self.max_seats)

    @property
    def nation(self) -> Nation:
        return Nation(self.population, self.seats)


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

    @property
    def share(self) -> RegionQuota:
        return RegionQuota(self.districts, self.seats)

    @property
    def front(self) -> str:
        """What can be said of it, in a word."""
        return "exact" if self.exact else "thinned" if self.thinned else "searched"

    def __str__(self) -> str:
        return f"{self.region}:{self.share}"


@dataclass(frozen=True)
class StoredPlan:
    """A row of `v_plans`."""

    plan_id: int
    run_id: int
    kind: str
    name: str | None
    fingerprint: str
    region: str | None
    districts: int
    seats: int
    scores: Scores = field(hash=False)
    parent_id: int | None = field(default=None, repr=False)
    """What an edited plan was made from."""
    part_ids: tuple[int, ...] = field(default=(), repr=False)
    """Only of an unstored plan, in the order of the regions."""

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> StoredPlan:
        scores = {column: value for column in _BY_COLUMN if (value := row[column]) is not None}
        return cls(*row[:8], scores=scores, parent_id=row["parent_id"])  # type: ignore[misc]

    def as_row(self) -> dict[str, Any]:
        """Named like the columns of `v_plans`."""
        row = dict(list(vars(self).items())[:8]) | {"plan_id": self.plan_id or None}
        scores = {column: self.scores.get(column) for column in _BY_COLUMN}
        return row | scores | {"parent_id": self.parent_id}

    @property
    def title(self) -> str:
        """For the start of a sentence."""
        return f"'{self.name}'" if self.name else str(self).capitalize()

    def __str__(self) -> str:
        return self.name or (f"plan {self.plan_id}" if self.plan_id else "the answer")


@dataclass(frozen=True)
class Pick:
    name: str
    note: str
    plan: StoredPlan

    def as_row(self) -> dict[str, Any]:
        return self.plan.as_row() | {"name": self.name, "note": self.note}
