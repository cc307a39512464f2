"""A query with its names looked up: what both the regional and the national engine work from."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.bounds import Bound, bounds_of
from mcpen.model.criteria import Criterion, check_measurable
from mcpen.model.instance import Unit
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scores
from mcpen.query.language import syntax
from mcpen.query.language.syntax import Compromise, Extreme, Hold, Name, Query, QueryError
from mcpen.query.names import find_unit, named_plan, rescore_plan, unknown_plan
from mcpen.query.scope import Scope
from mcpen.store.records import StoredPlan


@dataclass(frozen=True)
class Filter:
    """One test of `where`. A plan passes if it meets all of it."""

    text: str
    bounds: tuple[Bound, ...] = ()
    beat_one: bool = False
    """Whether it must also be strictly within at least one of the bounds."""
    units: tuple[Unit, ...] = ()
    together: bool = False
    """Whether the units must share a district, or else each have their own."""
    parts: tuple[StoredPlan, ...] = ()


def dominating(text: str, criteria: Iterable[Criterion], scores: Scores) -> Filter:
    return Filter(text, tuple(Bound(c, c.sign, scores[c.column]) for c in criteria), beat_one=True)


@dataclass(frozen=True)
class Nearest:
    target: Plan
    by: str
    name: str


BoundGoal = Extreme | Nearest | Compromise


@dataclass(frozen=True)
class BoundQuery:
    scope: Scope
    filters: tuple[Filter, ...] = ()
    holds: tuple[Hold, ...] = ()
    goals: tuple[BoundGoal, ...] = ()
    count: int | None = None

    @property
    def criteria(self) -> list[Criterion]:
        """Those that it names."""
        bounds = [bound for test in self.filters for bound in test.bounds]
        extremes = [goal for goal in self.goals if isinstance(goal, Extreme)]
        named: list[Bound | Hold | Extreme] = [*extremes, *self.holds, *bounds]
        return list(dict.fromkeys(part.criterion for part in named))


def bind(query: Query, scope: Scope) -> BoundQuery:
    rules = [*query.goals, *query.holds, *(test.rule for test in query.tests)]
    named = (r.criterion for r in rules if isinstance(r, Extreme | Hold | syntax.Threshold))
    check_measurable(named, scope.run.scored, f"Run {scope.run.run_id}")
    binder = _Binder(query, scope)
    goals = dict.fromkeys(map(binder.goal, query.goals))
    return BoundQuery(
        scope, tuple(map(binder.filter, query.tests)), tuple(query.holds), tuple(goals), query.count
    )


class _Binder:
    def __init__(self, query: Query, scope: Scope) -> None:
        self.query, self.scope = query, scope
        self.database, self.run = scope.database, scope.run
        self.instance = self.database.instance(self.run)
        self.included: dict[str | None, StoredPlan] = {}

    @contextmanager
    def _blaming(self, name: Name) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise QueryError(self.query.text, name.at, error.cause, error.advice) from None

    def _plan(self, name: Name) -> StoredPlan:
        if plan := named_plan(self.database, self.run, name.text):
            return plan
        raise unknown_plan(self.database, self.run, name.text)

    def _scores(self, name: Name) -> dict[str, float]:
        with self._blaming(name):
            return rescore_plan(self.database, self._plan(name), self.run, self.scope.region).scores

    def goal(self, goal: syntax.Goal) -> BoundGoal:
        if not isinstance(goal, syntax.Closest):
            return goal
        with self._blaming(goal.plan):
            if goal.by == "area" and not any(unit.area for unit in self.instance.units):
                raise InputError(
                    f"{self.instance.name} has no outlines, so no areas.",
                    "Go by population or by units.",
                )
            plan = self._plan(goal.plan)
            rescore_plan(self.database, plan, self.run, self.scope.region or plan.region)
            return Nearest(self.database.whole_layout(plan), goal.by, goal.plan.text)

    def filter(self, test: syntax.Test) -> Filter:
        match test.rule:
            case syntax.Threshold(criterion, operator, Name() as name):
                return Filter(
                    test.text, bounds_of(criterion, operator, self._scores(name)[criterion.column])
                )
            case syntax.Threshold(criterion, operator, Decimal() as number):
                return Filter(test.text, bounds_of(criterion, operator, number))
            case syntax.Dominates(name):
                return dominating(test.text, self.run.criteria, self._scores(name))
            case syntax.Pairing(together, names):
                return Filter(test.text, units=self._units(names, together), together=together)
            case syntax.Includes(names):
                return Filter(test.text, parts=tuple(map(self._part, names)))
        raise AssertionError(test)

    def _units(self, names: tuple[Name, ...], together: bool) -> tuple[Unit, ...]:
        units: list[Unit] = []
        for name in names:
            with self._blaming(name):
                unit = find_unit(self.instance, name.text, self.scope.region)
                if unit in units:
                    raise InputError(f"{unit} is named twice.")
                if self.scope.region not in (None, unit.region):
                    raise InputError(f"{unit} is in {unit.region}, not {self.scope.region}.")
            if together and units and unit.region != units[0].region:
                raise NoAnswerError(
                    f"No plan joins {units[0]} in {units[0].region} with {unit} in {unit.region}.",
                    "Districts cross regions only in a run with --no-regions.",
                )
            units.append(unit)
        return tuple(units)

    def _part(self, name: Name) -> StoredPlan:
        with self._blaming(name):
            if self.scope.archive:
                raise InputError(
                    "`includes` builds a national plan.", "Ask it of the nation, without --region."
                )
            plan = self._plan(name)
            own = self.database.run(plan.run_id)
            if not plan.region or self.database.origin(plan).kind == "reference":
                raise InputError(
                    f"{plan.title} is not from a region's archive.", "Pick one with --region."
                )
            if (
                own.instance_digest != self.run.instance_digest
                or replace(own.rules, districts=self.run.districts) != self.run.rules
            ):
                raise InputError(
                    f"{plan.title} is from run {own.run_id}, which has other data or rules.",
                    f"Add --run {own.run_id}.",
                )
            if (other := self.included.setdefault(plan.region, plan)) != plan:
                raise InputError(
                    f"{plan.title} and {other} are both for {plan.region}.", "Keep one of them."
                )
            return plan
