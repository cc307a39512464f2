"""Carries a run from its instance, through the solver, to the database."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.errors import DatabaseError, InputError
from mcpen.formats.instance import Columns, Source, locate_instance, read_defaults, read_instance
from mcpen.formats.plans import read_allocation
from mcpen.model.instance import find_region
from mcpen.model.outcome import Brief
from mcpen.model.reference import CURRENT, PHASE_ONE, allocation_of, assess, seated
from mcpen.model.rules import Allocation, check_allocation, check_rules
from mcpen.progress import Observer
from mcpen.query.highlights import highlights
from mcpen.query.pool import Pool
from mcpen.query.require import required_bounds
from mcpen.settings import Settings
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.store.runs import RunRecorder
from mcpen.text import listed, matches


@dataclass(frozen=True)
class Job:
    """A run whose inputs have been read and checked."""

    origin: str
    source: Source
    settings: Settings
    brief: Brief


def prepare(instance: str | Path | None, flags: Mapping[str, Any]) -> Job:
    """Read the inputs, and refuse whatever cannot work, before anything slow or lasting is done."""
    folder = locate_instance(instance)
    defaults = read_defaults(folder)
    if isinstance(name := defaults.get("allocation"), str) and (folder / name).is_file():
        defaults["allocation"] = str(folder / name)
    settings = Settings.merged(defaults, flags)
    rules, goals = settings.rules, settings.goals
    columns = Columns(
        id=settings.id_column,
        population=settings.population,
        x=settings.x,
        y=settings.y,
        region=settings.region_column,
        no_regions=settings.no_regions,
    )
    source = read_instance(folder, columns)
    if PHASE_ONE in source.proposals:
        raise InputError(
            f"The name {PHASE_ONE} is taken by Phase I's own solution.",
            f"Rename {PHASE_ONE}-plan.csv in {folder}.",
        )
    check_rules(source.instance, rules)
    settings = replace(
        settings,
        **asdict(rules),
        id_column=source.columns.id,
        population=source.columns.population,
        x=source.columns.x,
        y=source.columns.y,
        region_column=source.columns.region,
        no_regions=source.columns.no_regions,
        criteria=",".join(goal.column for goal in goals),
        only=settings.only and find_region(settings.only, source.instance.regions),
    )
    origin = folder.name if instance is None else str(instance)
    return Job(origin, source, settings, _brief(source, settings, folder))


def _brief(source: Source, settings: Settings, folder: Path) -> Brief:
    instance, bounds = source.instance, {}
    if settings.require:
        references = {
            name: partial(assess, instance, settings.rules, proposal, {})
            for name, proposal in source.proposals.items()
        }
        bounds = required_bounds(settings.require, instance.regions, references)
    anchor = _allocation_of(source, settings, CURRENT) if CURRENT in source.proposals else None
    return Brief(instance, anchor, _fixed_allocation(source, settings, folder), bounds)


def _fixed_allocation(source: Source, settings: Settings, folder: Path) -> Allocation | None:
    if settings.allocation is None:
        return None
    places = Path(settings.allocation), folder / settings.allocation
    if named := matches(settings.allocation, source.proposals):
        allocation: Allocation = _allocation_of(source, settings, named[0])
    elif path := next((place for place in places if os.path.exists(place)), None):  # noqa: PTH110
        allocation = read_allocation(path, source.instance)
    else:
        raise InputError(
            f"--allocation {settings.allocation} is neither a file nor a reference plan.",
            "Name a file with the columns region,districts,seats"
            + (f", or one of {listed(list(source.proposals))}." if source.proposals else "."),
        )
    check_allocation(source.instance, settings.rules, allocation)
    return allocation


def _allocation_of(source: Source, settings: Settings, name: str) -> Allocation:
    plan = seated(source.instance, settings.rules, source.proposals[name], leading={})
    return allocation_of(source.instance, plan)


def carry_out(job: Job, database: Database, observer: Observer) -> Run:
    """Solve and store. An interrupted run keeps what it found, with the status `interrupted`."""
    recorder = RunRecorder(database, job.source.instance, job.origin, job.settings)
    try:
        interrupted = _search(job, recorder, observer)
        mal_best = _store_highlights(database, database.run(recorder.run_id))
    except BaseException as error:
        with suppress(DatabaseError):
            recorder.close("interrupted" if isinstance(error, KeyboardInterrupt) else "failed")
        raise
    recorder.close("interrupted" if interrupted else "finished", mal_best)
    return database.run(recorder.run_id)


def _search(job: Job, recorder: RunRecorder, observer: Observer) -> bool:
    """Returns whether it was interrupted."""
    from mcpen.solver.pen import draw  # numba takes a while to load; bad input should not wait.

    instance, proposals = job.source.instance, job.source.proposals
    outcome = draw(job.brief, job.settings, observer)
    observer.stage("Storing the plans")
    references = {
        name: assess(instance, job.settings.rules, proposal, outcome.leading)
        for name, proposal in (proposals | {PHASE_ONE: outcome.phase1}).items()
    }
    recorder.store(outcome, references)
    return outcome.interrupted


def _store_highlights(database: Database, run: Run) -> float | None:
    """Returns the lowest national MAL, unless some region has no plan."""
    pool = Pool(database, run)
    if not pool.is_complete:
        return None
    return min(plan.scores["mal"] for plan in pool.keep(highlights(pool)))
