"""A shortlist: a few plans that pass a query, of which even the nearest two differ much."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA, MOVED, Criterion
from mcpen.model.ranking import leaders, tie_break
from mcpen.query.answer import Answer
from mcpen.query.choice.dispersion import Distances, dispersed
from mcpen.query.choice.far_nations import FarNations
from mcpen.query.choice.passing import passing_combinations, passing_ids
from mcpen.query.choice.region_plans import RegionPlans
from mcpen.query.language.binding import BoundQuery
from mcpen.query.national import ranking
from mcpen.query.national.measures import Ints
from mcpen.query.national.search import NationalSearch
from mcpen.query.runner import QueryRunner
from mcpen.query.stored.search import StoredSearch
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan

MAX_PLANS = 100
_WORK = 1_500_000
"""For measuring distances, in the units of `RegionPlans.cost`."""
_MAX_MEASURED = 400


@dataclass(frozen=True)
class Shortlist(Answer):
    """Plans that differ much. `distances` has the people who move to the nearest other one.

    With a goal, the first plan is the query's answer, and the guarantee is about that alone.
    """

    between: list[list[int]] = field(default_factory=list)
    """The people who move between each two plans."""
    best_at: list[list[str]] = field(default_factory=list)
    """For each plan, the names of the criteria on which none here beats it, and some are worse."""
    passing: int | None = None
    """How many plans they were chosen from; None if too many to count."""

    def proven_by_plan(self) -> list[bool]:
        if self.guarantee and self.guarantee.goal.baseline:  # `distances` are not the goal's.
            return [self.proven, *[False] * (len(self.plans) - 1)]
        return super().proven_by_plan()


class PlanDistances:
    """The people who move between plans, each given as a row of its regional plans' ids."""

    def __init__(self, database: Database, parts: Ints) -> None:
        self._regions = [RegionPlans(database, column) for column in parts.T]
        self._places = [
            r.plan_ids.searchsorted(c) for r, c in zip(self._regions, parts.T, strict=True)
        ]
        self._moved_from = [cache(region.moved_from) for region in self._regions]
        self.cost = len(parts) // 10 + sum(region.cost for region in self._regions)

    def of(self, plan: int) -> Distances:
        """Measure one plan to each."""
        regions = zip(self._moved_from, self._places, strict=True)
        total: Distances = np.sum([moved(int(at[plan]))[at] for moved, at in regions], axis=0)
        return total


def find_shortlist(runner: QueryRunner, count: int) -> Shortlist:
    """Choose `count` of the plans that pass, or all if there are no more. Store national ones."""
    query, database = runner.query, runner.query.scope.database
    with database.snapshot():  # A run that is still going may drop plans.
        search = runner.search
        if isinstance(search, StoredSearch):
            ids = passing_ids(runner, search)
            passing: int | None = len(ids)
            _check_count(count, passing)
            chosen, between = _choose(query, np.array(ids)[:, None], count)
            by_id = database.plans_by_id(ids[at] for at in chosen)
            plans = [by_id[ids[at]] for at in chosen]
        else:
            combinations, passing = _national_candidates(runner, search, count)
            chosen, between = _choose(query, search.pool.plan_ids[combinations], count)
    if isinstance(search, NationalSearch):
        plans = search.pool.keep(list(combinations[chosen]))
        order = _national_order(query, plans)
        plans, between = [plans[at] for at in order], between[np.ix_(order, order)]
    nearest = [int(np.delete(row, at).min()) for at, row in enumerate(between) if len(row) > 1]
    return Shortlist(
        plans,
        distances=nearest or None,
        guarantee=runner.answer.guarantee if query.goals else None,
        between=between.tolist(),
        best_at=_best_at(plans, compared_criteria(query)),
        passing=passing,
    )


def compared_criteria(query: BoundQuery) -> list[Criterion]:
    """List the criteria to set plans against each other on: the run's, the query's and `moved`."""
    run = query.scope.run
    wanted = {*run.criteria, *query.criteria, MOVED}
    return [criterion for criterion in CRITERIA if criterion in wanted and criterion in run.scored]


def _check_count(count: int, passing: int | None) -> None:
    if min(count, passing or count) > MAX_PLANS:
        raise InputError(
            f"A shortlist has at most {MAX_PLANS} plans.",
            "Ask for fewer. `mcpen query` lists all that pass.",
        )


def _national_candidates(
    runner: QueryRunner, search: NationalSearch, count: int
) -> tuple[Ints, int | None]:
    """Give combinations to choose among, the best one first, and count all that pass."""
    listed = passing_combinations(runner, search)
    passing = ranking.size(search.candidates) if listed is None else len(listed)
    _check_count(count, passing)
    first = np.sort(search.best[0])
    if listed is None:
        return FarNations(search, first).candidates(count, bool(runner.query.goals)), passing
    return np.vstack([first, listed[(listed != first).any(axis=1)]]), passing


def _choose(query: BoundQuery, parts: Ints, count: int) -> tuple[list[int], Distances]:
    """Choose rows of regional plans' ids, and measure them to each other."""
    distances = PlanDistances(query.scope.database, parts)
    budget = max(min(_WORK // distances.cost, _MAX_MEASURED), 2 * count)
    chosen = dispersed(len(parts), count, distances.of, budget, keep_first=bool(query.goals))
    return chosen, np.array([distances.of(plan)[chosen] for plan in chosen])


def _national_order(query: BoundQuery, plans: Sequence[StoredPlan]) -> list[int]:
    """Put the goal's answer first, and the rest in the order of the tie-break."""
    criteria = tie_break(query.scope.run.scored)

    def rank(at: int) -> tuple[bool, list[float], str]:
        values = [c.sign * plans[at].scores[c.column] for c in criteria]
        return at > 0 or not query.goals, values, plans[at].fingerprint

    return sorted(range(len(plans)), key=rank)


def _best_at(plans: Sequence[StoredPlan], criteria: Sequence[Criterion]) -> list[list[str]]:
    best = {criterion.name: leaders(plans, criterion) for criterion in criteria}
    return [
        [name for name, ahead in best.items() if plan in ahead and len(ahead) < len(plans)]
        for plan in plans
    ]
