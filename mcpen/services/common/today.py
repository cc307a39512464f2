"""Saying when today's plan is no fair yardstick for a run."""

from mcpen.model.reference import CURRENT
from mcpen.render.runs import other_chamber_lines
from mcpen.store.database import Database
from mcpen.store.records import Run


def other_chamber_notes(database: Database, run: Run) -> list[str]:
    """Warn if today's plan has another number of districts than the run."""
    return other_chamber_lines(database.references(run).get(CURRENT), run)
