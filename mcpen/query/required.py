"""What a stored run's `--require` asked of each region."""

from collections.abc import Mapping, Sequence
from functools import partial

from mcpen.model.bounds import Bound
from mcpen.model.scoring import Scores
from mcpen.query.language.require import required_bounds
from mcpen.query.names import plan_names
from mcpen.store.database import Database
from mcpen.store.records import Run


def run_bounds(database: Database, run: Run) -> Mapping[str, Sequence[Bound]]:
    """Work out what `--require` asked of each region."""
    return bounds_in_run(database, run, run.solve_settings.require)


def bounds_in_run(
    database: Database, run: Run, require: str | None
) -> Mapping[str, Sequence[Bound]]:
    """Turn tests, which may name the run's plans, into bounds for each region."""
    if not require:
        return {}

    def scores(name: str) -> dict[str, Scores]:
        return {region: row.scores for region, row in database.regional_rows(run, name).items()}

    references = {name: partial(scores, name) for name in plan_names(database, run)}
    return required_bounds(require, database.instance(run), references)
