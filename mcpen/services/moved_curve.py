"""The curve of people moved against MAL."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.analysis.moved_curve import moved_curve
from mcpen.model.criteria import MAL, MOVED
from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, RunStatus, StoredPlan

_NO_CURVE = (
    "Run {} has no curve of people moved against MAL. It takes a finished run of the hybrid method "
    "that has a national plan, and a current plan with as many districts."
)
_NO_TODAY = "Run {} has no curve of people moved, as it has no current plan to move them from."
_NOT_YET = "Run {} has no curve of people moved yet. It works that out last."


@dataclass(frozen=True)
class MovedCurve(Result):
    """The national plans that move the fewest people for their MAL, and the plans of today."""

    run: Run
    plans: Sequence[StoredPlan]
    """From the fewest people moved to the lowest MAL. Empty if the run has no such curve."""
    current: StoredPlan | None
    seats_only: StoredPlan | None
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        columns = ["plan_id", MAL.column, MOVED.column]
        return Rows(columns, [{name: p.as_row()[name] for name in columns} for p in self.plans])


def find_moved_curve(database: Database, run_id: RunLike | None = None) -> MovedCurve:
    """Read a run's curve of people moved against MAL."""
    run = database.run(run_id)
    plans, references = moved_curve(database, run), database.references(run)
    reason = _NO_CURVE if CURRENT in references else _NO_TODAY
    if CURRENT in references and run.status == RunStatus.RUNNING:
        reason = _NOT_YET
    notes = [] if plans else [reason.format(run.run_id)]
    return MovedCurve(run, plans, references.get(CURRENT), references.get(SEATS_ONLY), notes)
