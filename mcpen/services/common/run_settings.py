"""A stored run's settings, in a form that gives another run the same inputs."""

from dataclasses import replace
from pathlib import Path

from mcpen.model.reference import CURRENT
from mcpen.model.run_address import RunAddress
from mcpen.model.settings import Settings
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import fold


def run_settings(database: Database, run: Run, kept_at: Path | None = None) -> Settings:
    """Give the run's settings, with `run:ID` in place of files and plans, which can change or go.

    `kept_at` is the database to look for the run in; by default, that of the new run.
    """
    settings, address = run.solve_settings, str(RunAddress(run.run_id, kept_at))

    def pointed(name: str | None) -> str | None:
        is_of_instance = name and fold(name) == CURRENT and CURRENT in database.references(run)
        return name if name is None or is_of_instance else address

    # A run that stopped before its first save has stored no allocation.
    has_allocation = settings.allocation and database.leading_allocation(run)
    # A column goes with the map. A partial plan's stored seats may be the run's own doing.
    is_file = settings.current and Path(settings.current).suffix
    return replace(
        settings,
        current=address if is_file and CURRENT in database.references(run) else settings.current,
        pairs=address if settings.pairs else None,
        allocation=pointed(settings.allocation) if has_allocation else settings.allocation,
        reference=pointed(settings.reference),
    )
