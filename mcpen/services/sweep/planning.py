"""Checking a sweep and reading its map, before anything slow or lasting is done."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.sources.instance import Columns, Source, locate_instance
from mcpen.model.setting_spec import flag
from mcpen.model.settings import Settings
from mcpen.model.sweep import (
    OF_A_WHOLE_SEARCH,
    POINT_DEFAULTS,
    Point,
    PointOutcome,
    Vary,
    spelled_point,
    sweep_points,
)
from mcpen.services.common.naming import run_name
from mcpen.services.solve import PreparedRun, inherited_flags
from mcpen.services.solve.named_inputs import instance_defaults
from mcpen.services.solve.preparation import check_names_are_free, prepare_from_source
from mcpen.services.solve.reading import read_source
from mcpen.store.database import Database
from mcpen.store.records import RunLabel, RunLike, StoredPoint


@dataclass(frozen=True)
class SweepRequest:
    """What `mcpen sweep` was given."""

    vary: Vary
    instance: str | Path | None = None
    flags: Mapping[str, Any] = field(default_factory=dict)
    """Beside the settings, they may hold `name` and `no_defaults`."""
    db: str | Path | None = None
    run: RunLike | None = None
    """A run whose map and rules to start from."""


@dataclass(frozen=True)
class PlannedPoint:
    """A point whose settings are valid and whose map has been read. Its rules may be impossible."""

    point: Point
    name: str | None
    settings: Settings
    source: Source


@dataclass(frozen=True)
class SweepPlan:
    """The points of a sweep, in order."""

    instance: str | Path | None
    db: str | Path | None
    points: Sequence[PlannedPoint]

    def prepare(self, done: Sequence[PointOutcome]) -> PreparedRun:
        """Check the rules of the point after those that are `done`, as `solve` would."""
        planned, sweep_id = self.points[len(done)], sweep_id_of(done)
        source = replace(planned.source, notes=list(planned.source.notes))
        points = [StoredPoint(outcome.point, outcome.problem) for outcome in done]
        points += [StoredPoint(later.point) for later in self.points[len(done) :]]
        label = RunLabel(planned.name, planned.point, sweep_id, () if sweep_id else points)
        return prepare_from_source(
            self.instance, source, planned.settings, self.db, label, time.monotonic()
        )


def sweep_id_of(outcomes: Sequence[PointOutcome]) -> int | None:
    """Give a sweep's id, which is that of its first run, if it has one yet."""
    return next((outcome.run_id for outcome in outcomes if outcome.run_id), None)


def plan_sweep(request: SweepRequest) -> SweepPlan:
    """Check every point's settings, and read the map once for each way of reading it."""
    points = sweep_points(request.vary)
    flags = {key: value for key, value in request.flags.items() if value is not None}
    if fixed := [key for key in points[0] if key in flags]:
        raise InputError(f"{flag(fixed[0])} is both given and varied.", "Drop one of the two.")
    names = _names(flags.pop("name", None), points)
    check_names_are_free([name for name in names if name], request.db)
    instance, inherited = _starting_point(request)
    path = locate_instance(instance)
    ignores_toml = flags.pop("no_defaults", False)
    if request.run is not None:  # The run's own settings hold, whatever instance.toml says.
        ignores_toml = inherited.pop("no_defaults", False)
    defaults = {} if ignores_toml else instance_defaults(path)
    base = Settings.merged(_of_rules(defaults), _of_rules(inherited))
    base = base.with_flags(POINT_DEFAULTS)
    settings = [_point_settings(base, flags | dict(point)) for point in points]
    _ = [(own.rules, own.goals) for own in settings]  # Refuses these before a large file is read.
    columns = [Columns.from_settings(asdict(own)) for own in settings]
    alike = dict(zip(columns, settings, strict=True))
    sources = {choice: read_source(path, own, request.db) for choice, own in alike.items()}
    planned = map(PlannedPoint, points, names, settings, map(sources.__getitem__, columns))
    return SweepPlan(instance, request.db, list(planned))


def _point_settings(base: Settings, given: Mapping[str, Any]) -> Settings:
    """Apply a point's flags. With one seat a district, the seats follow the districts."""
    own = base.with_flags(given)
    follows = own.max_seats == 1 and "districts" in given and "seats" not in given
    return own.with_flags({"seats": own.districts}) if follows else own


def _of_rules(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key not in OF_A_WHOLE_SEARCH}


def _starting_point(request: SweepRequest) -> tuple[str | Path | None, dict[str, Any]]:
    """Give the instance, and the settings that come from `--run`."""
    if request.run is None:
        return request.instance, {}
    if request.instance is not None:
        raise InputError("--run brings its own map.", "Drop INSTANCE, or drop --run.")
    with Database(request.db) as database:
        run = database.run(request.run)
        inherited = inherited_flags(database, run)
    return run.source, {k: v for k, v in inherited.items() if k not in ("workers", "scheduler")}


def _names(name: object, points: Sequence[Point]) -> list[str | None]:
    """Name each point after the sweep and its own values."""
    if name is None:
        return [None] * len(points)
    return [run_name(f"{run_name(name)} {spelled_point(point)}") for point in points]
