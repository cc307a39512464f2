"""The way into an audit, for the command, the terminal UI, the library and a brief."""

import shlex
from collections.abc import Mapping

from mcpen.analysis.audit.definition import find_departures
from mcpen.analysis.audit.findings import MeasuredEnsemble
from mcpen.model.audit_settings import AuditSettings
from mcpen.model.reference import CURRENT
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem
from mcpen.model.whole_ensemble import EnsembleRecord, EnsembleStatus
from mcpen.query.fingerprints import parts_query
from mcpen.services.audit import reuse
from mcpen.services.audit.result import AuditResult
from mcpen.services.audit.subject import AuditSubject
from mcpen.services.common.commands import db_flag
from mcpen.services.common.lookup import SILENT, PlanLike
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, RunLike
from mcpen.support.progress import Observer


def audit_plan(
    database: Database,
    plan: PlanLike = CURRENT,
    settings: AuditSettings | None = None,
    *,
    system: ElectoralSystem | None = None,
    swings: Mapping[str, float] | None = None,
    votes: VoteSource | None = None,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer,
) -> AuditResult:
    """Set a plan against a stored ensemble that fits it, or else draw and store one.

    If it is interrupted once it has some draws, it returns what those show.
    """
    settings = settings or AuditSettings()
    subject = AuditSubject.find(database, plan, system, swings, votes, run_id, region, observer)
    if settings.ensemble:
        return _reused(subject, *reuse.named_ensemble(subject, settings.ensemble, observer))
    definition = subject.define(settings)
    if found := reuse.fitting_ensemble(subject, definition, settings, observer):
        return _reused(subject, *found)
    if settings.tolerance is None and (note := reuse.near_miss_note(subject, definition)):
        observer.warn(note)
    from mcpen.services.audit.drawing import draw_ensemble  # numba is slow to import.

    return _result(subject, *draw_ensemble(subject, definition, settings, observer))


def stored_audit(
    database: Database,
    plan: PlanLike,
    *,
    system: ElectoralSystem | None = None,
    votes: VoteSource | None = None,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> AuditResult | None:
    """Audit a plan without sampling; None unless a stored ensemble could hold it.

    One that has mixed comes first; then the plan's default ensemble, and then the newest.
    """
    subject = AuditSubject.find(database, plan, system, None, votes, run_id, region, observer)
    default, rules = subject.define(AuditSettings()), subject.run.rules

    def holds_plan(record: EnsembleRecord) -> bool:
        outside = find_departures(subject.plan, rules, record.definition)
        return not (outside.beyond_tolerance or outside.beyond_require)

    records = [r for r in reversed(reuse.comparable_ensembles(subject, default)) if holds_plan(r)]
    records.sort(key=lambda r: (r.definition != default, r.status is not EnsembleStatus.FINISHED))
    unmixed = None
    for record, measured in reuse.measured_in_turn(subject, records, observer):
        if measured.mixing.mixed:
            return _reused(subject, record, measured)
        unmixed = unmixed or (record, measured)
    return _reused(subject, *unmixed) if unmixed else None


def _reused(
    subject: AuditSubject, record: EnsembleRecord, measured: MeasuredEnsemble
) -> AuditResult:
    note = f"Stored ensemble {record.ensemble_id} is reused, so nothing was sampled."
    return _result(subject, record, measured, note)


def _result(
    subject: AuditSubject,
    record: EnsembleRecord,
    measured: MeasuredEnsemble,
    storing: str,
    interrupted: bool = False,
) -> AuditResult:
    notes = [*subject.notes, storing]
    if (required := subject.run.solve_settings.require) and not record.definition.require:
        notes.insert(0, f"The run's own --require, {required}, is not applied unless you give it.")
    words = [*_plan_words(subject), *_ensemble_flags(subject, record), *subject.election_flags]
    # The run is always named, as a later solve would become the default.
    repeat = shlex.join(["mcpen", "audit", *words, "--run", str(subject.run.run_id)])
    repeat += db_flag(subject.database.path)
    return AuditResult.of(subject.place(record, measured), notes, repeat, interrupted)


def _plan_words(subject: AuditSubject) -> list[str]:
    """Name the plan in a way that later work in the database does not change."""
    stored = subject.plan.stored
    has_regions = len(subject.plan.scorer.instance.regions) > 1
    region = ["--region", stored.region] if stored.region and has_regions else []
    if stored.kind == PlanKind.REFERENCE and stored.run_id == subject.run.run_id:
        return [str(stored.name), *region]
    return [str(stored.plan_id or parts_query(subject.database, stored)), *region]


def _ensemble_flags(subject: AuditSubject, record: EnsembleRecord) -> list[str]:
    """Give the flags that draw this ensemble again; where none can, the one that names it."""
    definition, typed = record.definition, reuse.typed_tolerance(record.definition)
    default = subject.define(AuditSettings())
    is_default = [r.tolerance for r in definition.regions] == [r.tolerance for r in default.regions]
    can_be_drawn = record.status is not EnsembleStatus.INTERRUPTED and (typed or is_default)
    if record.ensemble_id and not can_be_drawn:
        return ["--ensemble", str(record.ensemble_id)]
    values = {
        "--tolerance": typed,
        "--require": definition.require,
        "--method": None if record.method == "auto" else record.method,
        "--samples": None if record.enumerated else record.samples_asked,
        "--seed": None if record.enumerated else record.seed,
    }
    return [
        word for flag, value in values.items() if value is not None for word in (flag, str(value))
    ]
