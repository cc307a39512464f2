"""Storing an ensemble."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np
from sqlmodel import Session

from mcpen.model.proofs import Conditions
from mcpen.model.whole_ensemble import Ensemble, EnsemblePart, EnsembleRecord, SampleTable
from mcpen.store.database import Database
from mcpen.store.packed_arrays import DRAWS, WEIGHTS, pack_array
from mcpen.store.proof_text import conditions_text
from mcpen.store.records import Run
from mcpen.store.runs import library_versions
from mcpen.store.session import insert_columns, insert_many, transaction
from mcpen.store.tables import (
    EnsembleArrayRow,
    EnsembleBlockRow,
    EnsembleListRow,
    EnsembleRegionRow,
    EnsembleRow,
    EnsembleSampleRow,
)

_ROWS_AT_ONCE = 20_000


def store_ensemble(
    database: Database,
    run: Run,
    record: EnsembleRecord,
    ensemble: Ensemble,
    table: SampleTable,
    started: datetime,
) -> int:
    """Store an ensemble's definition, its states and its plans' measures, and return its id."""
    rhat, ess = table.worst or (None, None)
    row = EnsembleRow(
        run_id=run.run_id,
        conditions=record.definition.require or "",
        nation_seats=record.definition.nation_seats,
        method=record.method,
        seed=record.seed,
        samples_asked=record.samples_asked,
        chains=ensemble.chains,
        rhat=rhat,
        ess=ess,
        election=record.election,
        versions=library_versions(),
        status=record.status,
        seconds=(datetime.now(UTC) - started).total_seconds(),
        started_at=f"{started:%Y-%m-%d %H:%M:%S}",
    )
    with transaction(database) as session:
        database.run(run.run_id)  # It may have been deleted meanwhile.
        session.add(row)
        session.flush()
        key = row.ensemble_id
        assert key
        session.add_all(_region_rows(key, record, ensemble, table))
        for part in ensemble.parts:
            _add_states(session, key, part)
        _add_samples(session, key, table)
    return key


def _region_rows(
    key: int, record: EnsembleRecord, ensemble: Ensemble, table: SampleTable
) -> Iterator[EnsembleRegionRow]:
    for at, (each, part) in enumerate(zip(record.definition.regions, ensemble.parts, strict=True)):
        rhat, ess = table.worst_by_region.get(each.region, (None, None))
        yield EnsembleRegionRow(
            ensemble_id=key,
            region=each.region,
            position=at,
            **each.quota._asdict(),
            tolerance=float(each.tolerance),
            tolerance_fraction=str(each.tolerance),
            ceilings=conditions_text(Conditions(each.ceilings)),
            exact=part.samples.exact,
            states=record.states.get(each.region, len(part.samples)),
            thinning=part.samples.thinning,
            shared_start=part.samples.shared_start,
            stuck=part.samples.stuck,
            rhat=rhat,
            ess=ess,
        )


def _add_states(session: Session, key: int, part: EnsemblePart) -> None:
    samples = part.samples
    blocks = ((key, samples.region, n, b.count, b.data) for n, b in enumerate(samples.blocks))
    insert_many(session, EnsembleBlockRow, blocks)
    arrays = {**samples.ticks, WEIGHTS: samples.weights, DRAWS: part.draws}
    rows = ((key, samples.region, n, pack_array(a)) for n, a in arrays.items() if a is not None)
    insert_many(session, EnsembleArrayRow, rows)


def _add_samples(session: Session, key: int, table: SampleTable) -> None:
    digits = len(str(int(max((seats.max() for seats in table.seats.values()), default=0))))
    lists = ((key, 1 + at * digits, digits, name) for at, name in enumerate(table.seats))
    insert_many(session, EnsembleListRow, lists)
    pattern = f"%0{digits}d" * len(table.seats)
    for start in range(0, len(table.weights), _ROWS_AT_ONCE):
        batch = slice(start, start + _ROWS_AT_ONCE)
        arrays = {"weight": table.weights, **table.values}
        columns: dict[str, list[Any]] = {n: values[batch].tolist() for n, values in arrays.items()}
        count = len(columns["weight"])
        columns |= {"ensemble_id": [key] * count, "sample": [*range(start + 1, start + count + 1)]}
        if table.seats:
            seats = (each[batch].astype(np.int64).tolist() for each in table.seats.values())
            columns["list_seats"] = [pattern % row for row in zip(*seats, strict=True)]
        insert_columns(session, EnsembleSampleRow, columns)
