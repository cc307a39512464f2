"""What to say when a run is asked for plans that it has not drawn yet."""

from mcpen.errors import NoAnswerError
from mcpen.store.database import Database
from mcpen.store.records import Run, RunStatus


def check_has_plans(database: Database, run: Run) -> None:
    """Refuse a run that is getting ready to draw plans, or that stopped before it drew any."""
    if run.mal_bound is not None or database.archives(run):
        return
    if run.status == RunStatus.RUNNING:
        raise NoAnswerError(
            f"{run.title} has drawn no plans yet: they are on their way.", "Ask again in a moment."
        )
    if run.is_resumable:
        raise NoAnswerError(
            f"{run.title} stopped before it had drawn any plans.",
            f"To go on: mcpen solve --resume --run {run.run_id}",
        )
