"""Reading and checking all that a run needs, before anything slow or lasting is done."""

import os
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.errors import DatabaseError, InputError
from mcpen.formats.pairs import read_pairs
from mcpen.formats.plans import read_allocation, read_proposal
from mcpen.formats.sources.instance import (
    Columns,
    Source,
    locate_instance,
    read_defaults,
    read_instance,
)
from mcpen.formats.votes import folder_votes
from mcpen.model.criteria import check_measurable, measurable
from mcpen.model.instance import Instance, find_region
from mcpen.model.outcome import SolveInput
from mcpen.model.pairs import contradictions
from mcpen.model.plan import Proposal
from mcpen.model.reference import CURRENT, PHASE_ONE, allocation_of, assess, seated
from mcpen.model.rules import Allocation, check_allocation, check_rules
from mcpen.model.scoring import Scores
from mcpen.model.settings import Settings
from mcpen.model.votes import Votes
from mcpen.query.finding import find_plan
from mcpen.query.language.require import required_bounds
from mcpen.store.database import Database
from mcpen.support.text import listed, matches

_FILE_SETTINGS = ("allocation", "pairs", "reference")


@dataclass(frozen=True)
class Job:
    origin: str
    """The INSTANCE, as it was given."""
    path: Path
    settings: Settings
    brief: SolveInput
    votes: Votes | None
    """Stored with the run. They are no part of the brief, so the search cannot see them."""
    notes: list[str]
    """What was guessed or mended while reading."""
    started: float
    """By `time.monotonic`."""


def prepare(
    instance: str | Path | None, flags: Mapping[str, Any], db: str | Path | None = None
) -> Job:
    """`db` is only opened if a flag names one of its plans."""
    started, path = time.monotonic(), locate_instance(instance)
    defaults = read_defaults(path)
    for key in _FILE_SETTINGS:  # Those in instance.toml lie beside it, if they can.
        if isinstance(name := defaults.get(key), str) and os.path.isfile(path / name):  # noqa: PTH113
            defaults[key] = str(path / name)
    settings = Settings.merged(defaults, flags)
    _ = settings.rules, settings.goals  # Refuses these before a large file is read.
    source = read_instance(path, Columns.from_settings(asdict(settings)))
    if PHASE_ONE in source.proposals:
        raise InputError(
            f"The name {PHASE_ONE} is taken by Phase I's own solution.",
            f"Rename {PHASE_ONE}-plan.csv in {path}.",
        )
    check_rules(source.instance, settings.rules)
    settings = _filled_in(settings, source)
    brief = _Briefing(source, settings, path, db).brief()
    origin = path.name if instance is None else str(instance)
    return Job(origin, path, settings, brief, _votes(path, source), source.notes, started)


def _votes(path: Path, source: Source) -> Votes | None:
    """A fault in them does not hold up the search."""
    try:
        return folder_votes(path, source.instance, source.notes)
    except InputError as error:
        source.notes.append(f"{error.cause} The run goes on without votes; see `mcpen check`.")
        return None


def _filled_in(settings: Settings, source: Source) -> Settings:
    columns = source.columns
    return replace(
        settings,
        **asdict(settings.rules),
        id_column=columns.id,
        population=columns.population,
        x=columns.x,
        y=columns.y,
        region_column=columns.region,
        no_regions=columns.no_regions,
        split_column=columns.split,
        minority=columns.minority,
        criteria=",".join(goal.column for goal in settings.goals),
        only=settings.only and find_region(settings.only, source.instance.regions),
    )


@dataclass(frozen=True)
class _Briefing:
    source: Source
    settings: Settings
    path: Path
    db: str | Path | None

    def brief(self) -> SolveInput:
        settings, proposals = self.settings, self.source.proposals
        instance, fixed = self._with_pairs(self._with_baseline()), self._fixed_allocation()
        check_measurable(settings.goals, measurable(instance), instance.name)
        if instance.pairs:
            from mcpen.solver.phase1.colouring import check_room_for_pairs  # It loads HiGHS.

            check_room_for_pairs(instance, settings.rules, fixed)
        bounds = {}
        if settings.require:
            references = {name: partial(self._scores, instance, name) for name in proposals}
            bounds = required_bounds(settings.require, instance, references)
        anchor = self._allocation_of(proposals[CURRENT]) if CURRENT in proposals else None
        return SolveInput(instance, anchor, fixed, bounds, proposals)

    def _scores(self, instance: Instance, name: str) -> dict[str, Scores]:
        reference = assess(instance, self.settings.rules, self.source.proposals[name], {})
        return {region: part.scores for region, part in reference.regional.items()}

    def _with_baseline(self) -> Instance:
        instance, proposal = self.source.instance, self.source.proposals.get(CURRENT)
        if name := self.settings.reference:
            file = self._file(name)
            proposal = read_proposal(file, instance) if file else self._plan("--reference", name)
        if not proposal:
            return instance
        label = {unit: label for label, units in proposal.units.items() for unit in units}
        return replace(
            instance, units=tuple(replace(u, baseline=label.get(u.id)) for u in instance.units)
        )

    def _with_pairs(self, instance: Instance) -> Instance:
        if not (name := self.settings.pairs):
            return instance
        instance = replace(instance, pairs=read_pairs(self._file(name) or Path(name), instance))
        if found := contradictions(instance):
            raise InputError(
                "\n".join(f"{name}: {error.cause}" for error in found), found[0].advice
            )
        return instance

    def _fixed_allocation(self) -> Allocation | None:
        if not (name := self.settings.allocation):
            return None
        if file := self._file(name):
            allocation: Allocation = read_allocation(file, self.source.instance)
        else:
            allocation = self._allocation_of(self._plan("--allocation", name))
        check_allocation(self.source.instance, self.settings.rules, allocation)
        return allocation

    def _allocation_of(self, proposal: Proposal) -> Allocation:
        instance = self.source.instance
        return allocation_of(instance, seated(instance, self.settings.rules, proposal, leading={}))

    def _file(self, name: str) -> Path | None:
        """From where mcpen is run, or else in the instance's folder. A plan's name comes first."""
        places = () if matches(name, self.source.proposals) else (Path(name), self.path / name)
        return next((place for place in places if os.path.exists(place)), None)  # noqa: PTH110

    def _plan(self, flag: str, name: str) -> Proposal:
        """One of the instance's reference plans, or else any PLAN of the database."""
        proposals, instance = self.source.proposals, self.source.instance
        if named := matches(name, proposals):
            return proposals[named[0]]
        try:
            with Database(self.db) as database:
                districts = database.whole_layout(find_plan(database, name, None, None)).districts
        except (DatabaseError, InputError) as error:
            own = f" The instance's plans are {listed(list(proposals))}." if proposals else ""
            raise InputError(
                f"{flag} {name} is neither a file nor a plan.{own}",
                f"As a stored plan: {error.cause}",
            ) from None
        if strangers := [u for d in districts for u in d.units if u not in instance.by_id]:
            raise InputError(
                f"{flag} {name} has units that {instance.name} lacks: "
                f"{listed(sorted(strangers), 5)}.",
                "Name a plan of the same map.",
            )
        return Proposal(
            {d.label: d.units for d in districts}, {d.label: d.seats for d in districts}
        )
