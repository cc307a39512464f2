"""Finding a stored ensemble that serves an audit."""

from collections.abc import Iterator
from fractions import Fraction

from mcpen.analysis.audit.findings import MeasuredEnsemble
from mcpen.errors import DamagedError, InputError
from mcpen.model.audit_settings import AuditSettings
from mcpen.model.whole_ensemble import EnsembleDefinition, EnsembleRecord, EnsembleStatus
from mcpen.services.audit.subject import AuditSubject
from mcpen.support.progress import Observer
from mcpen.support.text import listed

Found = tuple[EnsembleRecord, MeasuredEnsemble]


def named_ensemble(subject: AuditSubject, ensemble_id: int, observer: Observer) -> Found:
    """Load the ensemble that `--ensemble` names, if it has the plan's districts and seats."""
    database, run, wanted = subject.database, subject.run, subject.define(AuditSettings())
    stored = {record.ensemble_id: record for record in database.ensembles(run)}
    others = [str(record.ensemble_id) for record in comparable_ensembles(subject, wanted)]
    advice = f"Those that suit this plan are {listed(others)}." if others else "Drop --ensemble."
    if not (record := stored.get(ensemble_id)):
        raise InputError(f"Run {run.run_id} has no ensemble {ensemble_id}.", advice)
    if difference := _difference(record.definition, wanted):
        raise InputError(f"Ensemble {ensemble_id} {difference}.", advice)
    return record, subject.measure(database.load_ensemble(run, record), observer.pulse)


def comparable_ensembles(subject: AuditSubject, wanted: EnsembleDefinition) -> list[EnsembleRecord]:
    """List the stored ensembles with the plan's regions, districts and seats, the oldest first."""
    stored = subject.database.ensembles(subject.run)
    return [record for record in stored if not _difference(record.definition, wanted)]


def fitting_ensemble(
    subject: AuditSubject, wanted: EnsembleDefinition, settings: AuditSettings, observer: Observer
) -> Found | None:
    """Find a stored ensemble that has mixed, or that drawing again would only repeat."""

    def as_asked(record: EnsembleRecord) -> bool:
        return (record.seed, record.samples_asked) == (settings.sampling_seed, settings.samples)

    def would_repeat(record: EnsembleRecord) -> bool:
        # Which regions get further rounds depends on the measures, and so on the election.
        gave_up = record.status is EnsembleStatus.UNMIXED
        is_fixed = record.is_one_round or (gave_up and record.election == subject.election_text)
        return as_asked(record) and is_fixed

    candidates = [
        record
        for record in comparable_ensembles(subject, wanted)
        if record.definition == wanted and _suits(record, settings)
        if record.status is EnsembleStatus.FINISHED or would_repeat(record)
    ]
    candidates.sort(key=lambda r: (r.status is not EnsembleStatus.FINISHED, not as_asked(r)))
    loaded = measured_in_turn(subject, candidates, observer)
    return next(((r, m) for r, m in loaded if m.mixing.mixed or would_repeat(r)), None)


def measured_in_turn(
    subject: AuditSubject, records: list[EnsembleRecord], observer: Observer
) -> Iterator[Found]:
    """Load and measure one ensemble after another, and pass over any that is damaged."""
    for record in records:
        try:
            ensemble = subject.database.load_ensemble(subject.run, record)
        except DamagedError as error:
            observer.warn(f"{error.cause} It is passed over.")
        else:
            yield record, subject.measure(ensemble, observer.pulse)


def near_miss_note(subject: AuditSubject, wanted: EnsembleDefinition) -> str | None:
    """Say how to reuse a sound ensemble, exact if any is, that differs only in tolerance."""
    newest_first = reversed(comparable_ensembles(subject, wanted))
    for record in sorted(newest_first, key=lambda record: not record.exact):
        theirs, key = record.definition, record.ensemble_id
        same_tests = [r.ceilings for r in theirs.regions] == [r.ceilings for r in wanted.regions]
        if theirs == wanted or not same_tests or record.status is not EnsembleStatus.FINISHED:
            continue
        typed = record.method != "chain" and typed_tolerance(theirs)
        return (
            f"Stored ensemble {key} has these districts and seats, but another tolerance. "
            f"To reuse it, give {f'--tolerance {typed} or ' if typed else ''}--ensemble {key}."
        )
    return None


def typed_tolerance(definition: EnsembleDefinition) -> str | None:
    """Write the `--tolerance` that gives a definition's very tolerances, if there is one."""
    if (tolerance := definition.tolerance) is None:
        return None
    text = str(float(tolerance)).removesuffix(".0")
    return text if Fraction(text) == tolerance else None


def _suits(record: EnsembleRecord, settings: AuditSettings) -> bool:
    """Tell whether an ensemble was drawn to its end, and as the flags that were given say."""
    method = settings.sampling_method
    by_method = (
        record.exact if method == "exact" else (record.method == "chain") == (method == "chain")
    )
    by_draws = settings.seed in (None, record.seed) and settings.samples in (
        None,
        record.samples_asked,
    )
    is_whole = record.status is not EnsembleStatus.INTERRUPTED
    return is_whole and by_method and (by_draws or record.enumerated)


def _difference(stored: EnsembleDefinition, wanted: EnsembleDefinition) -> str | None:
    """Say why a plan cannot be set against an ensemble at all, after that one's name."""
    theirs, ours = stored.allocation, wanted.allocation
    if list(theirs) != list(ours):
        return f"is for {listed(list(theirs), 3)}, and the plan for {listed(list(ours), 3)}"
    for region, quota in ours.items():
        if theirs[region] != quota:
            return f"has {theirs[region]} districts/seats in {region}, and the plan has {quota}"
    if stored.nation_seats != wanted.nation_seats:
        return f"is for a nation of {stored.nation_seats} seats, not {wanted.nation_seats}"
    return None
