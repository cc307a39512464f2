"""Reading what has been proven about a run's legal plans."""

import math

from mcpen.model.proofs import ProofMethod, ProvenBound, ProvenFront
from mcpen.model.rules import RegionQuota
from mcpen.store.proof_text import read_conditions, read_objective
from mcpen.store.readers.base import BaseReader
from mcpen.store.records import Run

_OF_REGION = "WHERE run_id = ?1 AND (?2 IS NULL OR region = ?2)"
# Each plan that a front had lost would make its bound tighter, and false.
_WHOLE_FRONTS = f"""
SELECT * FROM fronts f {_OF_REGION} AND plans <= (
    SELECT count(*) FROM plans WHERE kind IN ('archive', 'found')
    AND (run_id, region, districts, seats) = (f.run_id, f.region, f.districts, f.seats))"""


class ProofReader(BaseReader):
    """Stored bounds and fronts: all of a run's, or those of one region."""

    def proven_bounds(self, run: Run, region: str | None = None) -> list[ProvenBound]:
        rows = self.rows(
            f"SELECT * FROM bounds {_OF_REGION} ORDER BY bound_id", [run.run_id, region]
        )
        return [
            ProvenBound(
                row["region"],
                RegionQuota(row["districts"], row["seats"]),
                read_objective(row["goal"]),
                read_conditions(row["conditions"]),
                math.inf if row["ticks"] is None else row["ticks"],
                ProofMethod(row["method"]),
            )
            for row in rows
        ]

    def proven_fronts(self, run: Run, region: str | None = None) -> list[ProvenFront]:
        return [
            ProvenFront(
                row["region"],
                RegionQuota(row["districts"], row["seats"]),
                tuple(map(read_objective, row["goals"].split(","))),
                read_conditions(row["conditions"]),
            )
            for row in self.rows(_WHOLE_FRONTS, [run.run_id, region])
        ]
