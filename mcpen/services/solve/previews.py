"""The best national plans of a run that is still going, for someone who is watching it."""

from mcpen.errors import TooHardError
from mcpen.query.national.highlights import bests
from mcpen.query.national.pool import Pool
from mcpen.store.database import Database
from mcpen.store.plans import drop_unneeded_plans


class Previews:
    """National plans that are stored only until better ones come, unless they are picked or edited.

    So a finished run has the same plans, whether or not it was watched.
    """

    def __init__(self, database: Database, run_id: int) -> None:
        self._database, self._run_id = database, run_id
        self._plan_ids: set[int] = set()

    def refresh(self) -> None:
        """Store the best combinations of the regions' stored plans, in place of the last ones."""
        database, run = self._database, self._database.run(self._run_id)
        if (
            len(database.instance(run).regions) == 1
            or not (pool := Pool(database, run)).is_complete
        ):
            return
        try:
            combinations = bests(pool)
        except TooHardError:
            return
        known = {plan.plan_id for plan in database.national_plans(run)}
        best = {plan.plan_id for plan in pool.keep(combinations)}
        self._plan_ids |= best - known
        self._drop(self._plan_ids - best)

    def clear(self) -> None:
        """Drop them all, so that the next save can drop their parts."""
        self._drop(self._plan_ids)

    def _drop(self, plan_ids: set[int]) -> None:
        if plan_ids:
            drop_unneeded_plans(self._database, plan_ids)
            self._plan_ids = self._plan_ids - plan_ids
