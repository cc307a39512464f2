"""Reading stored ensembles."""

import sqlite3
import zlib
from fractions import Fraction

from mcpen.errors import DamagedError
from mcpen.model.criteria import with_terms
from mcpen.model.ensemble import PackedStates, RegionSamples
from mcpen.model.rules import RegionQuota
from mcpen.model.whole_ensemble import (
    Ensemble,
    EnsembleDefinition,
    EnsemblePart,
    EnsembleRecord,
    EnsembleStatus,
    RegionDefinition,
)
from mcpen.store.proof_text import read_conditions
from mcpen.store.readers.base import BaseReader
from mcpen.store.records import Run

_REGIONS = """
SELECT r.*, e.chains FROM ensemble_regions r JOIN ensembles e USING (ensemble_id)
WHERE ensemble_id = ? ORDER BY position"""
_OF_REGION = "WHERE ensemble_id = ? AND region = ?"


class EnsembleReader(BaseReader):
    """The ensembles that audits have drawn."""

    def ensembles(self, run: Run) -> list[EnsembleRecord]:
        """List the run's ensembles, the oldest first."""
        with self.snapshot():
            sql = "SELECT * FROM ensembles WHERE run_id = ? ORDER BY ensemble_id"
            return [self._record(row) for row in self.rows(sql, [run.run_id])]

    def load_ensemble(self, run: Run, record: EnsembleRecord) -> Ensemble:
        """Read an ensemble's states. Their checksums are tested, as no other check reaches them."""
        with self.snapshot():
            try:
                parts = [self._part(run, row) for row in self.rows(_REGIONS, [record.ensemble_id])]
            except (zlib.error, KeyError, ValueError) as error:
                fault = f"Ensemble {record.ensemble_id} cannot be read."
                raise DamagedError.of(self.path, fault) from error
        return Ensemble(parts)

    def _record(self, row: sqlite3.Row) -> EnsembleRecord:
        regions = self.rows(_REGIONS, [row["ensemble_id"]])
        definitions = tuple(
            RegionDefinition(
                each["region"],
                RegionQuota(each["districts"], each["seats"]),
                Fraction(each["tolerance_fraction"]),
                read_conditions(each["ceilings"]).ceilings,
            )
            for each in regions
        )
        return EnsembleRecord(
            EnsembleDefinition(definitions, row["nation_seats"], row["conditions"] or None),
            row["method"],
            row["seed"],
            row["samples_asked"],
            EnsembleStatus(row["status"]),
            {each["region"]: each["states"] for each in regions if each["exact"]},
            row["election"],
            row["ensemble_id"],
        )

    def _part(self, run: Run, row: sqlite3.Row) -> EnsemblePart:
        from mcpen.store.packed_arrays import DRAWS, WEIGHTS, unpack_array  # It loads numpy.

        key = row["ensemble_id"], row["region"]
        sql = f"SELECT states, data FROM ensemble_blocks {_OF_REGION} ORDER BY number"
        blocks = tuple(PackedStates(n, row["districts"], data) for n, data in self.tuples(sql, key))
        states = sum(len(block.unpack()[0]) for block in blocks)
        packed = self.tuples(f"SELECT name, data FROM ensemble_arrays {_OF_REGION}", key)
        arrays = {name: unpack_array(data) for name, data in packed}
        ticks = {quantity.column: arrays[quantity.column] for quantity in with_terms(run.scored)}
        if any(len(values) != states for values in ticks.values()):
            raise ValueError("Some states are missing.")
        samples = RegionSamples(
            row["region"],
            blocks,
            ticks,
            weights=arrays[WEIGHTS] if row["exact"] else None,
            chains=0 if row["exact"] else row["chains"],
            thinning=row["thinning"],
            shared_start=bool(row["shared_start"]),
            stuck=bool(row["stuck"]),
        )
        return EnsemblePart(samples, arrays[DRAWS].astype("int64") if DRAWS in arrays else None)
