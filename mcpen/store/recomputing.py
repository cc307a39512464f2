"""Scoring a run's stored plans afresh from the plain model, for upgrades and for `verify`."""

from collections.abc import Iterator, Sequence

from mcpen.model.criteria import Criterion
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer, Scores
from mcpen.store.readers.districts import DistrictReader
from mcpen.store.records import PlanKind, Run, StoredPlan

_ASSIGNMENTS_AT_ONCE = 2_000_000


class ScoreRecomputer:
    """A scorer of one run's stored plans, on some criteria."""

    def __init__(self, reader: DistrictReader, run: Run, criteria: Sequence[Criterion]) -> None:
        self._reader, self._run, self._criteria = reader, run, tuple(criteria)
        self._instance = reader.instance(run)
        self._scorers: dict[int, Scorer] = {}

    def scorer(self, nation_seats: int) -> Scorer:
        """Give the scorer that measures gaps against this total of seats."""
        if nation_seats not in self._scorers:
            scorer = Scorer(self._instance, nation_seats, criteria=self._criteria)
            self._scorers[nation_seats] = scorer
        return self._scorers[nation_seats]

    def loaded(self, plans: Sequence[StoredPlan]) -> Iterator[tuple[StoredPlan, Plan | None]]:
        """Read the plans' districts, in batches. They are None if too damaged to be scored."""
        size = max(1, _ASSIGNMENTS_AT_ONCE // len(self._instance.units))
        known = frozenset(self._instance.by_id)
        for start in range(0, len(plans), size):
            batch = plans[start : start + size]
            found = self._reader.load_plans(stored.plan_id for stored in batch)
            for stored in batch:
                plan = found.get(stored.plan_id)
                is_sound = plan and all(d.units and d.units <= known for d in plan.districts)
                yield stored, plan if is_sound else None

    def score(self, stored: StoredPlan, plan: Plan) -> Scores:
        """Score a stored plan as it was scored when it was stored."""
        if stored.kind not in (PlanKind.REFERENCE, PlanKind.EDITED):
            return self.scorer(self._run.seats).score(plan, stored.region)
        if stored.region:  # A border may lie between districts that count in different regions.
            siblings = self._reader.load_plans(self._reader.sibling_ids(stored)).values()
            districts = tuple(d for part in siblings for d in part.districts if d.units)
            plan = Plan(districts) if districts else plan
        return self.scorer(self._reader.nation_seats(stored)).score(plan, stored.region)
