"""Drawing a new ensemble, and storing it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from mcpen.analysis.audit.combination import combine_regions
from mcpen.analysis.audit.definition import state_spaces
from mcpen.analysis.audit.findings import MeasuredEnsemble
from mcpen.analysis.audit.sample_table import sample_table
from mcpen.errors import DatabaseError, InputError
from mcpen.model.audit_settings import AuditSettings
from mcpen.model.ensemble import RegionSamples
from mcpen.model.whole_ensemble import EnsembleDefinition, EnsembleRecord, EnsembleStatus
from mcpen.services.audit.subject import AuditSubject
from mcpen.solver.sampling import sample_ensemble
from mcpen.solver.workers.start import start_workers
from mcpen.store.ensembles import store_ensemble
from mcpen.support.interrupts import uninterrupted
from mcpen.support.progress import Observer


def draw_ensemble(
    subject: AuditSubject,
    definition: EnsembleDefinition,
    settings: AuditSettings,
    observer: Observer,
) -> tuple[EnsembleRecord, MeasuredEnsemble, str]:
    """List or sample every region, and store what comes of it. The sentence says how that went."""
    started, seed, method = datetime.now(UTC), settings.sampling_seed, settings.sampling_method

    def measure(regions: Sequence[RegionSamples]) -> MeasuredEnsemble:
        return subject.measure(combine_regions(regions, seed, settings.samples))

    if settings.scheduler:
        observer.stage(f"Readying the workers of {settings.scheduler}")
    with start_workers(settings.placement) as runner:
        sampled = sample_ensemble(
            state_spaces(subject.plan, subject.run.rules, definition),
            method=method,
            samples=settings.samples,
            seed=seed,
            runner=runner,
            observer=observer,
            unmixed=lambda regions: measure(regions).mixing.unmixed_regions,
        )
    with uninterrupted():  # What is left is short, and a signal now would lose all the draws.
        observer.stage("Measuring and storing the ensemble")
        measured = measure(sampled.regions)
        status = EnsembleStatus.FINISHED if measured.mixing.mixed else EnsembleStatus.UNMIXED
        record = EnsembleRecord(
            definition,
            method,
            seed,
            settings.samples,
            EnsembleStatus.INTERRUPTED if sampled.interrupted else status,
            {region.region: len(region) for region in sampled.regions if region.exact},
        )
        table = sample_table(measured, seed, subject.election_text)
        try:
            key = store_ensemble(
                subject.database, subject.run, record, measured.ensemble, table, started
            )
        except (DatabaseError, InputError) as error:
            return record, measured, f"The ensemble could not be stored. {error.cause}"
    return replace(record, ensemble_id=key), measured, f"The ensemble is stored as number {key}."
