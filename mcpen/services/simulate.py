"""From what a user asks to a simulation or an audit: the votes, the plan and today's plan."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from mcpen.analysis.elections.archive_range import Audit, audit
from mcpen.analysis.elections.election import Election
from mcpen.analysis.elections.simulation import Simulation, simulate
from mcpen.analysis.elections.system import System, Variation
from mcpen.errors import InputError
from mcpen.formats.votes import read_votes
from mcpen.model.reference import CURRENT
from mcpen.model.votes import Votes
from mcpen.query.finding import PlanLike, Tell, find_plan, silently
from mcpen.query.names import RescoredPlan, rescore_plan
from mcpen.query.scope import find_scope, scope_for, scope_of
from mcpen.store.database import Database
from mcpen.store.records import Run


class Replay:
    """Holds elections under one system: on the votes of a file, or else on each run's own."""

    def __init__(
        self, database: Database, system: System, votes: Path | None = None, tell: Tell = silently
    ) -> None:
        self.database, self.system, self._file, self._tell = database, system, votes, tell
        self._read: dict[str, Votes] = {}

    def simulate(
        self, plan: PlanLike, run_id: int | None, region: str | None, variation: Variation
    ) -> Simulation:
        own, run = self._found(plan, run_id, region)
        election = self.election(run, variation.swings)
        return simulate(election, own, self._today(run, own.region), variation)

    def audit(
        self,
        plan: PlanLike | None,
        run_id: int | None,
        region: str | None,
        swings: Mapping[str, float],
    ) -> Audit:
        """Without a plan, today's is placed among the stored ones, if there is one."""
        own, run = (None, None) if plan is None else self._found(plan, run_id, region)
        scope = find_scope(self.database, run.run_id if run else run_id, region)
        regions = self.database.instance(scope.run).regions
        if own and own.region and not region:
            scope = scope_of(self.database, replace(own.stored, run_id=scope.run.run_id))
        elif len(regions) == 1:
            scope = scope_for(self.database, scope.run, next(iter(regions)))
        self._tell(scope.describe())
        own = own or self._today(scope.run, scope.region)
        return audit(self.election(scope.run, swings), scope, own)

    def votes(self, run: Run) -> Votes | None:
        if not self._file:
            return self.database.votes(run)
        if run.instance_digest not in self._read:
            notes = [f"The votes are those of {self._file}."]
            self._read[run.instance_digest] = read_votes(
                self._file, self.database.instance(run), notes
            )
            for line in notes:
                self._tell(line)
        return self._read[run.instance_digest]

    def election(self, run: Run, swings: Mapping[str, float]) -> Election:
        if not (votes := self.votes(run)):
            raise InputError(
                f"Run {run.run_id} has no votes, as {run.instance} had no sound votes.csv.",
                "Give mcpen a file with --votes: a column `id`, then one for each list.",
            )
        return Election(votes, self.system, swings)

    def _found(
        self, plan: PlanLike, run_id: int | None, region: str | None
    ) -> tuple[RescoredPlan, Run]:
        found = find_plan(self.database, plan, run_id, region, self._tell)
        run = self.database.run(found.run_id if run_id is None else run_id)
        return rescore_plan(self.database, found, run, found.region), run

    def _today(self, run: Run, region: str | None) -> RescoredPlan | None:
        today = self.database.references(run, region).get(CURRENT)
        return rescore_plan(self.database, today, run, region) if today else None
