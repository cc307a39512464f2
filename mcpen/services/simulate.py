"""Replaying a past election on one plan, or on every stored plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from mcpen.analysis.elections.archive_range import ArchiveRange, archive_range
from mcpen.analysis.elections.election import Election
from mcpen.analysis.elections.simulation import Simulation, simulate
from mcpen.errors import InputError
from mcpen.model.reference import CURRENT
from mcpen.model.votes import Votes, VoteSource
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.query.parts import require_one_row
from mcpen.query.rescoring import RescoredPlan, rescore_plan
from mcpen.query.scope import find_scope, scope_for, scope_of_plan
from mcpen.render.election_notes import archive_range_notes, simulation_notes
from mcpen.services.common.commands import command_on_run, counting_flags
from mcpen.services.common.lookup import SILENT, PlanLike, find_plan
from mcpen.services.common.result import Result, Rows
from mcpen.services.common.today import other_chamber_notes
from mcpen.services.common.votes import find_votes
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, StoredPlan
from mcpen.support.progress import Observer


@dataclass(frozen=True)
class SimulationResult(Result):
    """An election on one plan, beside the same on the current plan."""

    simulation: Simulation
    by_district: bool
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        """Give a row for each list, or for each district and list."""
        simulation = self.simulation
        basis = {"plan_id": simulation.plan.plan_id or None, "rule": simulation.system.rule}
        if self.by_district:
            records = [result._asdict() | basis for result in simulation.by_district()]
            for record in records:  # New columns go last.
                record |= {name: record.pop(name) for name in ("label", "current_label")}
            return _rows(records)
        indices = {
            "gallagher": simulation.gallagher,
            "current_gallagher": simulation.current_gallagher,
        }
        return _rows([result._asdict() | indices | basis for result in simulation.lists])


@dataclass(frozen=True)
class ArchiveRangeResult(Result):
    """An election on every stored plan of one archive, or of the nation."""

    ranges: ArchiveRange
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        """Give a row for each list."""
        ranges = self.ranges
        plan_id = ranges.plan and ranges.plan.plan_id
        basis = {"plans": ranges.plans, "plan_id": plan_id, "rule": ranges.system.rule}
        return _rows([result._asdict() | basis for result in ranges.lists])


def _rows(records: list[dict[str, Any]]) -> Rows:
    return Rows(list(records[0]), records)


def simulate_plan(
    database: Database,
    plan: PlanLike | None,
    system: ElectoralSystem,
    variation: VoteVariation,
    *,
    votes: VoteSource | None = None,
    by_district: bool = False,
    archive: bool = False,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> SimulationResult | ArchiveRangeResult:
    """Replay an election on a plan or, with `archive`, on every stored plan."""
    simulator = Simulator(database, votes, system, observer)
    if archive:
        if variation.draws or by_district:
            raise InputError(
                "--draws and --by-district are for one plan.", "Drop them, or --archive."
            )
        return simulator.on_archive(plan, variation.swings, run_id=run_id, region=region)
    if plan is None:
        raise InputError("Simulate a PLAN, or --archive.", "Try: mcpen simulate current")
    return simulator.on_plan(plan, variation, by_district, run_id=run_id, region=region)


class Simulator:
    """A source of elections under one system: on the votes of a file, or else on each run's.

    The terminal UI keeps one, so that the votes are read once.
    """

    def __init__(
        self,
        database: Database,
        votes: VoteSource | None = None,
        system: ElectoralSystem | None = None,
        observer: Observer = SILENT,
    ) -> None:
        self.database, self.system = database, system or ElectoralSystem()
        self._source, self._observer = votes or VoteSource(), observer
        self._found: dict[int, Votes | InputError] = {}
        self._election_without_swings = lru_cache(maxsize=2)(
            lambda run, system: Election(self._votes(run), system, {})
        )

    def on_plan(
        self,
        plan: PlanLike,
        variation: VoteVariation,
        by_district: bool = False,
        *,
        run_id: RunLike | None = None,
        region: str | None = None,
    ) -> SimulationResult:
        """Hold the election on a plan, and on the current plan in the same regions."""
        found, run = self._find(plan, run_id, region)
        new = rescore_plan(self.database, found, run, found.region)
        election = Election(self._votes(run), self.system, variation.swings)
        old = _same_regions(new, self._current(run, new.region))
        simulation = simulate(election, new, old, variation)
        notes = other_chamber_notes(self.database, run) if old else []
        return SimulationResult(simulation, by_district, [*notes, *simulation_notes(simulation)])

    def on_archive(
        self,
        plan: PlanLike | None,
        swings: Mapping[str, float],
        *,
        run_id: RunLike | None = None,
        region: str | None = None,
    ) -> ArchiveRangeResult:
        """Hold the election on every stored plan. By default, place the current plan among them."""
        given = None
        if plan is not None:
            found, run = self._find(plan, run_id, region)
            require_one_row(found, "simulate the archive of")
            given, run_id = rescore_plan(self.database, found, run, found.region), run.run_id
        scope = find_scope(self.database, run_id, region)
        regions = self.database.instance(scope.run).regions
        if given and given.region and not region:
            scope = scope_of_plan(self.database, replace(given.stored, run_id=scope.run.run_id))
        elif len(regions) == 1:
            scope = scope_for(self.database, scope.run, next(iter(regions)))
        self._observer.warn(scope.describe())
        election = Election(self._votes(scope.run), self.system, swings)
        ranges = archive_range(election, scope, given or self._current(scope.run, scope.region))
        return ArchiveRangeResult(ranges, archive_range_notes(ranges))

    def preview(
        self, run: Run, plan: RescoredPlan, other: RescoredPlan | None
    ) -> Simulation | None:
        """Hold a plain election, fast enough for each move of a cursor; None without votes."""
        try:
            election = self._election_without_swings(run, self.system)
        except InputError:  # `check_votes` says why, to one who asks for an election.
            return None
        return simulate(election, plan, _same_regions(plan, other), VoteVariation())

    def command(self, plan: StoredPlan, swings: Mapping[str, float]) -> str:
        """Write the command that holds the same election on a stored plan."""
        words = ["simulate", str(plan.plan_id or plan.name)]
        words += counting_flags(self.system, self._source)
        words += [w for name, by in swings.items() for w in ("--swing", f"{name}={by:+g}")]
        return command_on_run(self.database, self.database.run(plan.run_id), words)

    def check_votes(self, run: Run) -> None:
        """Raise an error, with the next step, if there are no sound votes for the run's map."""
        self._votes(run)

    def _votes(self, run: Run) -> Votes:
        """Find the run's votes once, or once fail to: the cursor asks at every move."""
        if run.run_id not in self._found:
            notes: list[str] = []
            try:
                self._found[run.run_id] = find_votes(self.database, run, self._source, notes)
            except InputError as error:
                self._found[run.run_id] = error
            else:
                for line in notes:
                    self._observer.warn(line)
        found = self._found[run.run_id]
        if isinstance(found, InputError):
            raise found.with_traceback(None)
        return found

    def _find(
        self, plan: PlanLike, run_id: RunLike | None, region: str | None
    ) -> tuple[StoredPlan, Run]:
        """Find the plan, and the run on whose map and votes it is judged."""
        found = find_plan(self.database, plan, run_id, region, self._observer)
        return found, self.database.run(found.run_id if run_id is None else run_id)

    def _current(self, run: Run, region: str | None) -> RescoredPlan | None:
        current = self.database.references(run, region).get(CURRENT)
        return rescore_plan(self.database, current, run, region) if current else None


def _same_regions(plan: RescoredPlan, other: RescoredPlan | None) -> RescoredPlan | None:
    """Narrow the other plan to this one's regions; None if it does not cover them all."""
    if other is None or not (plan.stored.is_partial or other.stored.is_partial):
        return other
    return other.in_regions(plan.regions) if set(plan.regions) <= set(other.regions) else None
