"""Drawing a new ensemble, and storing it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from mcpen.analysis.audit.combination import combine_regions
from mcpen.analysis.audit.definition import state_spaces
from mcpen.analysis.audit.findings import MeasuredEnsemble
from mcpen.analysis.audit.sample_table import sample_table
from mcpen.errors import DatabaseError, InputError
from mcpen.model.audit_settings import AuditSettings
from mcpen.model.ensemble import RegionSamples
from mcpen.model.whole_ensemble import EnsembleDefinition, EnsembleRecord, EnsembleStatus
from mcpen.services.audit.subject import AuditSubject
from mcpen.solver.sampling import Sampled, sample_ensemble
from mcpen.solver.workers.start import start_workers
from mcpen.store.ensembles import store_ensemble
from mcpen.support.interrupts import uninterrupted
from mcpen.support.progress import Observer


class DrawnEnsemble(NamedTuple):
    """A new ensemble, and how its drawing ended."""

    record: EnsembleRecord
    measured: MeasuredEnsemble
    storing: str
    """A sentence on whether it was stored."""
    interrupted: bool
    """Whether a signal came, if only after the last draw."""


def draw_ensemble(
    subject: AuditSubject,
    definition: EnsembleDefinition,
    settings: AuditSettings,
    observer: Observer,
) -> DrawnEnsemble:
    """List or sample every region, and store what comes of it."""
    started, seed, method = datetime.now(UTC), settings.sampling_seed, settings.sampling_method

    def measure(regions: Sequence[RegionSamples]) -> MeasuredEnsemble:
        return subject.measure(combine_regions(regions, seed, settings.samples))

    def keep(sampled: Sampled) -> DrawnEnsemble:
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
            subject.election_text,
        )
        table = sample_table(measured, seed)
        try:
            key = store_ensemble(
                subject.database, subject.run, record, measured.ensemble, table, started
            )
        except (DatabaseError, InputError) as error:
            storing = f"The ensemble could not be stored. {error.cause}"
        else:
            record = replace(record, ensemble_id=key)
            storing = f"The ensemble is stored as number {key}."
        return DrawnEnsemble(record, measured, storing, sampled.interrupted)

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
    drawn = None
    try:
        with uninterrupted():  # What is left is short, and a signal now would lose all the draws.
            drawn = keep(sampled)
    except KeyboardInterrupt:
        if not drawn:
            raise
        return drawn._replace(interrupted=True)
    return drawn
