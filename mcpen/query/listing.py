"""A long list of plans, of which only those in view are ever loaded."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from mcpen.errors import NoAnswerError
from mcpen.model.criteria import MAL, MOVED, Criterion, leading
from mcpen.query.answer import Answer, Step
from mcpen.query.language.binding import BoundQuery, Nearest
from mcpen.query.language.syntax import Extreme
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, scope_of_plan
from mcpen.query.stored.distance import stored_distances
from mcpen.query.stored.search import StoredSearch
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, StoredPlan

_PAGE = 64


@dataclass(frozen=True)
class Listing:
    """Plans in some order, loaded a page at a time."""

    scope: Scope
    keys: list[int]
    """Plan ids. Negative ones stand for plans that have no id."""
    text: str = ""
    """The query that it answers."""
    answers: Sequence[int] = ()
    steps: Sequence[Step] = ()
    remarks: Sequence[str] = ()
    criteria: Sequence[Criterion] = ()
    """Those that the query names."""
    order: tuple[Criterion, bool] | None = None
    """What it has been sorted by, and whether with the best first."""
    _plans: dict[int, StoredPlan] = field(default_factory=dict, repr=False)
    distances: Mapping[int, int] = field(default_factory=dict, repr=False)
    """For `closest`: what each plan moves, by key, unless that is just the criterion `moved`."""
    limited: Collection[Criterion] = ()
    """The criteria on which the query sets limits."""
    distance_by: str = ""
    """What the distances count: population, units or area."""

    @classmethod
    def of(cls, scope: Scope) -> Listing:
        """List all the scope's plans."""
        try:
            # The tie-break starts with MAL, which the run may not have cared for.
            first = leading(scope.run.criteria)
            goals = () if first == MAL else (Extreme(first, first.sign),)
            return cls(scope, StoredSearch(BoundQuery(scope, goals=goals)).ranked_ids())
        except NoAnswerError as error:
            return cls(scope, [], remarks=[error.cause])

    @classmethod
    def answering(cls, runner: QueryRunner, remarks: Sequence[str]) -> Listing:
        """List a query's answer, and then the other matching plans in rank order."""
        query = runner.query
        answer = runner.answer.plans if query.goals else []  # With no goal, none is loaded yet.
        plans = {plan.plan_id or -rank: plan for rank, plan in enumerate(answer, 1)}
        keys = list(dict.fromkeys([*plans, *runner.ranked_ids()]))
        # Combinations are too many for their counts to mean anything.
        steps = [] if runner.combines else runner.steps()
        bounded = {bound.criterion for test in query.filters for bound in test.bounds}
        listing = cls(
            query.scope,
            keys,
            runner.text,
            answers=list(plans),
            steps=steps,
            remarks=remarks,
            criteria=query.criteria,
            limited=bounded | {hold.criterion for hold in query.holds},
            _plans=plans,
        )
        nearest = next((goal for goal in query.goals if isinstance(goal, Nearest)), None)
        return listing._with_distances(nearest, runner.answer) if nearest else listing

    def _with_distances(self, goal: Nearest, answer: Answer) -> Listing:
        if goal.is_moved(self.scope):
            return replace(self, criteria=[MOVED, *self.criteria])
        others = self.keys[len(self.answers) :]
        moved = [*(answer.distances or ()), *stored_distances(self.scope, goal, others)]
        distances = dict(zip(self.keys, moved, strict=True))
        return replace(self, distances=distances, distance_by=goal.by)

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, row: int) -> StoredPlan | None:
        """Load the plan in a row; None if a run that is still going has dropped it since."""
        if self.keys[row] not in self._plans:
            page = self.keys[max(0, row - _PAGE) : row + _PAGE]
            for plan_id, plan in self.scope.database.plans_by_id(page).items():
                self._plans.setdefault(plan_id, plan)
        return self._plans.get(self.keys[row])

    def with_plan(self, plan: StoredPlan) -> Listing:
        """Put a plan on top, if it is stored but not listed, as an edited plan is not."""
        stored = self.scope.database.stored_ids(
            plan.part_ids if plan.is_partial else [plan.plan_id]
        )
        if self.row_of(plan) is not None or not stored:
            return self
        key = plan.plan_id or min([0, *self._held]) - 1
        plans = self._plans | {key: plan} if plan.is_partial else self._plans
        return replace(self, keys=[key, *self.keys], _plans=plans)

    def row_of(self, plan: StoredPlan) -> int | None:
        """Find a plan's row, if it is listed."""
        key = plan.plan_id or next(
            (key for key in self._held if self._plans[key] == plan), UNSTORED
        )
        try:
            return self.keys.index(key)
        except ValueError:
            return None

    @property
    def _held(self) -> list[int]:
        """List the keys of the plans that no row of the database stands for."""
        return [key for key, plan in self._plans.items() if plan.part_ids]

    def reloaded(self) -> Listing:
        """Forget the loaded plans, so that names are read afresh after a pick has changed."""
        return replace(self, _plans={key: self._plans[key] for key in self._held})

    def sorted_by(self, criterion: Criterion, best_first: bool) -> Listing:
        """Sort by one criterion. Ties keep their order."""
        values = criterion.sign * (1 if best_first else -1) * self.values([criterion])[:, 0]
        keys = np.array(self.keys, np.int64)[np.argsort(values, kind="stable")]
        return replace(self, keys=keys.tolist(), order=(criterion, best_first))

    def values(self, criteria: Sequence[Criterion]) -> NDArray[np.float64]:
        """Read criteria, with a row for each plan in order; NaN for one that has been dropped."""
        columns = [criterion.column for criterion in criteria]
        found = self.scope.database.plan_values(self.keys, criteria)
        found |= {key: tuple(self._plans[key].scores[c] for c in columns) for key in self._held}
        gone = [np.nan] * len(columns)
        return np.array([found.get(key, gone) for key in self.keys], np.float64).reshape(
            len(self), len(columns)
        )


def list_plan_ids(database: Database, values: Sequence[object]) -> Listing:
    """List those of the values that are plan ids, in their order, in the scope of the first."""
    ids = list(dict.fromkeys(value for value in values if isinstance(value, int)))
    known = database.stored_ids(ids)
    if not (keys := [plan_id for plan_id in ids if plan_id in known]):
        raise NoAnswerError(
            "The column plan_id holds no plan's id.", "Select it from one of the views."
        )
    return Listing(
        scope_of_plan(database, database.plan(keys[0])),
        keys,
        remarks=["These plans come from SQL."],
    )
