"""What an audit is of: a plan, its run, and an election."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from mcpen.analysis.audit.definition import define_ensemble, regional_plans
from mcpen.analysis.audit.findings import Audit, MeasuredEnsemble, place_plan
from mcpen.analysis.audit.measures import measure_ensemble
from mcpen.analysis.audit.mixing import judge_mixing
from mcpen.analysis.elections.election import Election
from mcpen.errors import InputError
from mcpen.model.audit_settings import AuditSettings
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.model.whole_ensemble import Ensemble, EnsembleDefinition, EnsembleRecord
from mcpen.query.required import bounds_in_run
from mcpen.query.rescoring import RescoredPlan, rescore_plan
from mcpen.services.common.commands import counting_flags
from mcpen.services.common.lookup import PlanLike, find_plan
from mcpen.services.common.votes import find_votes
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike
from mcpen.support.progress import Observer
from mcpen.support.text import listed


@dataclass(frozen=True)
class AuditSubject:
    """A plan that can be audited, with the election to count on it if there is one."""

    database: Database
    run: Run
    plan: RescoredPlan
    election: Election | None
    source: VoteSource
    notes: Sequence[str]
    """On the votes."""

    @classmethod
    def find(
        cls,
        database: Database,
        plan: PlanLike,
        system: ElectoralSystem | None,
        swings: Mapping[str, float] | None,
        source: VoteSource | None,
        run_id: RunLike | None,
        region: str | None,
        observer: Observer,
    ) -> AuditSubject:
        """Find the plan and the votes, and refuse a plan that no ensemble could match."""
        system, source = system or ElectoralSystem(), source or VoteSource()
        swings = VoteVariation(swings or {}).swings  # Checks them.
        found = find_plan(database, plan, run_id, region, observer)
        run = database.run(found.run_id if run_id is None else run_id)
        rescored = rescore_plan(database, found, run, found.region)
        _check_has_ensemble(rescored, run)
        notes: list[str] = []
        if source.file or source.lists or swings or database.votes(run):
            election = Election(find_votes(database, run, source, notes), system, swings)
            return cls(database, run, rescored, election, source, notes)
        notes.append(f"Run {run.run_id} has no votes. To audit the lists' seats too, give --votes.")
        return cls(database, run, rescored, None, source, notes)

    def define(self, settings: AuditSettings) -> EnsembleDefinition:
        """Define the ensemble that the settings call for."""
        bounds = bounds_in_run(self.database, self.run, settings.require)
        return define_ensemble(self.plan, settings.tolerance, settings.require or None, bounds)

    def measure(
        self, ensemble: Ensemble, pulse: Callable[[], None] = lambda: None
    ) -> MeasuredEnsemble:
        """Take every measure on an ensemble, and judge whether its chains have mixed."""
        series = measure_ensemble(self.plan, ensemble, self.election, pulse)
        return MeasuredEnsemble(ensemble, series, judge_mixing(ensemble, series, pulse))

    def place(self, record: EnsembleRecord, measured: MeasuredEnsemble) -> Audit:
        """Find where the plan falls."""
        return place_plan(self.plan, self.run.rules, self.election, record, measured)

    @property
    def election_flags(self) -> list[str]:
        """Spell out the election as words of a command; none for the run's votes by D'Hondt."""
        if not self.election:
            return []
        flags = counting_flags(self.election.system, self.source)
        for name, points in self.election.swings.items():
            flags += ["--swing", f"{name}={points:+}"]
        return flags

    @property
    def election_text(self) -> str | None:
        """Say how the votes are counted, for `v_ensembles`."""
        if not self.election:
            return None
        flags = self.election_flags
        return shlex.join(flags if "--rule" in flags else ["--rule", ElectoralSystem.rule, *flags])


def _check_has_ensemble(plan: RescoredPlan, run: Run) -> None:
    title, rules = plan.stored.title, run.rules
    if plan.lacks_regions and not plan.stored.is_partial:
        lacking = [name for name in plan.scorer.instance.regions if name not in plan.regions]
        raise InputError(
            f"{title} has no district of its own in {listed(lacking)}, and an ensemble's "
            "districts keep to their regions.",
            "Audit another region with --region, or audit it in a run solved with --no-regions.",
        )
    for region, part in regional_plans(plan).items():
        if misfit := rules.misfit(part.quota):
            seats = [district.seats for district in plan.plan.districts]
            raise InputError(
                f"No plan within run {run.run_id}'s rules has the districts and seats that "
                f"{plan.stored} has in {region}: {misfit}.",
                f"Audit it in a run whose limits allow {min(seats)} to {max(seats)} seats a "
                "district (`mcpen solve --min-seats`, `--max-seats`).",
            )
