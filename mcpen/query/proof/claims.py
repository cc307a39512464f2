"""A query as a series of claims, each that one value is the best of all legal plans."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, takewhile

from mcpen.model.bounds import Bound
from mcpen.model.criteria import MOVED
from mcpen.model.instance import Pair
from mcpen.model.proofs import Conditions
from mcpen.model.subproblem import Baseline, Objective, ceiling_of, ceilings_of
from mcpen.query.language.binding import BoundGoal, BoundQuery, Filter, Nearest
from mcpen.query.language.syntax import Compromise, Extreme
from mcpen.query.scope import Scope
from mcpen.store.records import StoredPlan


@dataclass(frozen=True)
class Claim:
    """No legal plan of the scope that meets the conditions has fewer ticks than `best`."""

    scope: Scope
    goal: Objective
    conditions: Conditions
    parts: tuple[StoredPlan, ...]
    """The regional plans that `includes` fixes."""
    best: float
    """The best stored plan's ticks on the goal; infinite if none meets the conditions."""


def claims_of(query: BoundQuery, bests: Sequence[float]) -> list[Claim]:
    """State a claim for each hold and then each goal, up to any `compromise`.

    `bests` are their best values among stored plans, or none if no plan passes. Each claim takes
    those before it as true. `dominates` is taken without its demand to be better on something.
    """
    nation, conditions = query.scope.run.nation, conditions_of(query)
    parts, claims = tuple(part for test in query.filters for part in test.parts), []
    holds = [Objective.best(hold.criterion) for hold in query.holds]
    for at, goal in enumerate([*holds, *objectives_of(query.goals)]):
        if not bests:
            return [Claim(query.scope, goal, conditions, parts, math.inf)]
        claims.append(Claim(query.scope, goal, conditions, parts, goal.ticks(bests[at], nation)))
        if at < len(holds):
            held = Bound(goal.criterion, goal.sign, bests[at] * query.holds[at].factor)
            conditions = conditions.within(ceiling_of(held, nation))
        else:
            conditions = conditions.within({goal: claims[-1].best})
    return claims


def objectives_of(goals: Iterable[BoundGoal]) -> Iterator[Objective]:
    """Restate goals up to any `compromise`, which is only defined among stored plans."""
    for goal in takewhile(lambda goal: not isinstance(goal, Compromise), goals):
        if isinstance(goal, Extreme):
            yield Objective(goal.criterion, goal.sign)
        elif isinstance(goal, Nearest):
            target = goal.target
            yield Objective(MOVED, 1, Baseline(target.fingerprint, goal.by, target.assignment))


def conditions_of(query: BoundQuery) -> Conditions:
    """Restate the tests of `where`."""
    nation, tests = query.scope.run.nation, query.filters
    return Conditions(
        ceilings_of((bound for test in tests for bound in test.bounds), nation),
        frozenset(pair for test in tests for pair in _pairs(test)),
        frozenset(part.fingerprint for test in tests for part in test.parts),
    )


def _pairs(test: Filter) -> Iterator[Pair]:
    ids = sorted(unit.id for unit in test.units)
    for a, b in pairwise(ids) if test.together else combinations(ids, 2):
        yield Pair(a, b, test.together)
