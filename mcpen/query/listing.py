"""A long list of plans, of which only those in view are ever loaded."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from mcpen.errors import NoAnswerError
from mcpen.model.criteria import MAL, Criterion
from mcpen.query.answer import Step
from mcpen.query.language.binding import BoundQuery
from mcpen.query.language.syntax import Extreme
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, scope_of
from mcpen.query.stored.search import StoredSearch
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, StoredPlan

_PAGE = 64


@dataclass(frozen=True)
class Listing:
    scope: Scope
    keys: list[int]
    """Plan ids. Negative ones stand for answers that a read-only database could not store."""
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

    @classmethod
    def of(cls, scope: Scope, text: str = "") -> Listing:
        """The answer first, then the other matching plans in rank order. No text lists all."""
        if not text.strip():
            try:
                # The standard order of ties starts with MAL, which the run may not have cared for.
                first = scope.run.criteria[0]
                goals = () if first == MAL else (Extreme(first, first.sign),)
                return cls(scope, StoredSearch(BoundQuery(scope, goals=goals)).ranked_ids())
            except NoAnswerError as error:
                return cls(scope, [], remarks=[error.cause])
        asking = QueryRunner(scope, text)
        if not asking.question.goals:  # All of them are the answer, so none is loaded yet.
            return cls(
                scope,
                asking.ranked_ids(),
                text,
                (),
                asking.steps(),
                asking.notes(),
                asking.question.criteria,
            )
        plans = {plan.plan_id or -rank: plan for rank, plan in enumerate(asking.answer.plans, 1)}
        keys = list(dict.fromkeys([*plans, *asking.ranked_ids()]))
        return cls(
            scope,
            keys,
            text,
            list(plans),
            asking.steps(),
            asking.answer.remarks,
            asking.question.criteria,
            None,
            plans,
        )

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, row: int) -> StoredPlan | None:
        """None if a run that is still going has dropped the plan since."""
        if self.keys[row] not in self._plans:
            page = self.keys[max(0, row - _PAGE) : row + _PAGE]
            plans = self.scope.database.plans(f"plan_id IN ({', '.join(map(str, page))})")
            self._plans.update((plan.plan_id, plan) for plan in plans)
        return self._plans.get(self.keys[row])

    def with_plan(self, plan: StoredPlan) -> Listing:
        """With the plan on top, if it is stored but not listed, as an edited plan is not."""
        stored = self.scope.database.plans("plan_id = ?", [plan.plan_id])
        if self.row_of(plan) is not None or not stored:
            return self
        return replace(self, keys=[plan.plan_id, *self.keys])

    def row_of(self, plan: StoredPlan) -> int | None:
        key = plan.plan_id or next(
            (key for key in self._unstored if self._plans[key] == plan), UNSTORED
        )
        try:
            return self.keys.index(key)
        except ValueError:
            return None

    @property
    def _unstored(self) -> list[int]:
        return [key for key in self.answers if key < 0]

    def reloaded(self) -> Listing:
        """With names read afresh, after a pick has changed."""
        return replace(self, _plans={key: self._plans[key] for key in self._unstored})

    def sorted_by(self, criterion: Criterion, best_first: bool) -> Listing:
        values = criterion.sign * (1 if best_first else -1) * self.values([criterion])[:, 0]
        keys = np.array(self.keys, np.int64)[np.argsort(values, kind="stable")]
        return replace(self, keys=keys.tolist(), order=(criterion, best_first))

    def values(self, criteria: Sequence[Criterion]) -> NDArray[np.float64]:
        """One row for each plan, in the listing's order; NaN for one that has been dropped."""
        columns = [criterion.column for criterion in criteria]
        rows = self.scope.database.rows(
            f"SELECT plan_id, {', '.join(columns)} FROM plans WHERE plan_id IN "
            f"({', '.join(map(str, self.keys))})"
        )
        found = {row[0]: row[1:] for row in rows}
        found |= {key: tuple(self._plans[key].scores[c] for c in columns) for key in self._unstored}
        gone = [np.nan] * len(columns)
        return np.array([found.get(key, gone) for key in self.keys], np.float64).reshape(
            len(self), len(columns)
        )


def listing_of_ids(database: Database, values: Sequence[object]) -> Listing:
    """Those of the values that are plan ids, in their order. The scope follows the plans."""
    ids = list(dict.fromkeys(value for value in values if isinstance(value, int)))
    known = {
        row[0]
        for row in database.rows(
            f"SELECT plan_id FROM plans WHERE plan_id IN ({', '.join(map(str, ids))})"
        )
    }
    if not (keys := [plan_id for plan_id in ids if plan_id in known]):
        raise NoAnswerError(
            "The column plan_id holds no plan's id.", "Select it from one of the views."
        )
    return Listing(
        scope_of(database, database.plan(keys[0])), keys, remarks=["These plans come from SQL."]
    )
