"""What a sweep returns, and reading a past one back."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.criteria import MAL
from mcpen.model.reference import SEATS_ONLY
from mcpen.model.sweep import PointOutcome, spelled_point
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, RunStatus
from mcpen.support.text import counted, listed


@dataclass(frozen=True)
class SweepResult(Result):
    """The points of a sweep that are done."""

    keys: Sequence[str]
    """The varied settings."""
    outcomes: Sequence[PointOutcome]
    total: int
    """How many points it has in all."""
    notes: Sequence[str] = ()

    @property
    def is_complete(self) -> bool:
        return len(self.outcomes) == self.total

    def raise_if_incomplete(self) -> None:
        """Raise KeyboardInterrupt if it was interrupted, or NoAnswerError if no point has plans."""
        if not self.is_complete:
            raise KeyboardInterrupt
        if self.outcomes and all(outcome.problem for outcome in self.outcomes):
            raise NoAnswerError(
                f"No point of the sweep has a plan. For the first: {self.outcomes[0].problem}",
                "Try other values.",
            )

    def as_rows(self) -> Rows:
        columns = [*self.keys, *(column.name for column in fields(PointOutcome)[1:])]
        records = ({**outcome.point, **asdict(outcome)} for outcome in self.outcomes)
        return Rows(columns, [{column: row[column] for column in columns} for row in records])


def outcome_of_run(database: Database, run: Run, problem: str | None = None) -> PointOutcome:
    """Read the row of a point that has been solved."""
    reseated = database.references(run).get(SEATS_ONLY)
    return PointOutcome(
        point=run.varied or {},
        mal_bound=run.mal_bound,
        mal_best=run.mal_best,
        proven=run.proven,
        run_id=run.run_id,
        mal_seats_only=reseated.scores[MAL.column] if reseated else None,
        problem=problem,
    )


def stored_sweep(database: Database, run_id: RunLike) -> SweepResult:
    """Read the sweep that a run is a point of. A note names the points that have no row."""
    run = database.run(run_id)
    if not (run.varied and run.sweep_id):
        raise InputError(
            f"{run.title} is no point of a sweep.",
            "To sweep from it, add --vary, as in --vary seats=100:200:5.",
        )
    finished = {
        spelled_point(other.varied or {}): other
        for other in database.runs()
        if other.sweep_id == run.sweep_id and other.status == RunStatus.FINISHED
    }
    points, outcomes, missing = database.sweep_points(run.sweep_id), [], []
    for point in points:
        if own := finished.get(spelled_point(point.varied)):
            outcomes.append(outcome_of_run(database, own, point.problem))
        elif point.problem:
            outcomes.append(PointOutcome(point.varied, problem=point.problem))
        else:
            missing.append(spelled_point(point.varied))
    note = (
        f"This is {len(outcomes)} of {counted(len(points), 'point')}. "
        f"Unfinished, or deleted since: {listed(missing, most=5)}."
    )
    return SweepResult(list(run.varied), outcomes, len(points), [note] if missing else [])
