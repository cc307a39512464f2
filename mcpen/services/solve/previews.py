"""The best national plans of a run that is still going, for someone who is watching it."""

from collections.abc import Sequence

from mcpen.errors import TooHardError
from mcpen.query.national.highlights import bests
from mcpen.query.national.pool import Pool
from mcpen.services.drafts import find_drafts
from mcpen.store.database import Database
from mcpen.store.plans import drop_unneeded_plans
from mcpen.store.records import StoredPlan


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
        best = pool.keep(combinations)
        self._plan_ids |= {plan.plan_id for plan in best} - known
        self.drop_all_but(best)

    def drop_all_but(self, best: Sequence[StoredPlan]) -> None:
        """Drop the previews that are no longer among the best, and have no unsaved moves."""
        in_use = [*best, *(draft.plan for draft in find_drafts(self._database))]
        if outdated := self._plan_ids - {plan.plan_id for plan in in_use}:
            drop_unneeded_plans(self._database, outdated)
            self._plan_ids -= outdated
