"""A query with its names looked up: what both the regional and the national engine work from."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.bounds import Bound, bounds_of
from mcpen.model.criteria import MOVED, Criterion, check_measurable
from mcpen.model.instance import Unit
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scores
from mcpen.model.settings import SETTINGS
from mcpen.model.validation import BreachKind, PlanValidator
from mcpen.query.language import syntax
from mcpen.query.language.syntax import Compromise, Extreme, Hold, Name, Query, QueryError
from mcpen.query.names import find_unit, named_plan, unknown_plan
from mcpen.query.parts import require_one_row
from mcpen.query.rescoring import rescore_plan
from mcpen.query.scope import Scope
from mcpen.store.records import PlanKind, Run, StoredPlan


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
    """Make the test that a plan is no worse than these scores, and better on one."""
    return Filter(text, tuple(Bound(c, c.sign, scores[c.column]) for c in criteria), beat_one=True)


@dataclass(frozen=True)
class Nearest:
    """The goal `closest`, with its plan loaded."""

    target: Plan
    by: str
    name: str

    def is_moved(self, scope: Scope) -> bool:
        """Tell whether its distance is just the criterion `moved`, which plans store."""
        units, target = scope.database.instance(scope.run).units, self.target.assignment
        labels = {(unit.baseline, target.get(unit.id)) for unit in units}
        old, new = ({pair[at] for pair in labels} - {None} for at in (0, 1))
        is_alike = len(labels) == len(old) == len(new)
        return is_alike and self.by == "population" and MOVED in scope.run.scored


BoundGoal = Extreme | Nearest | Compromise


@dataclass(frozen=True)
class BoundQuery:
    """A query about one scope, with its plans and units looked up."""

    scope: Scope
    filters: tuple[Filter, ...] = ()
    holds: tuple[Hold, ...] = ()
    goals: tuple[BoundGoal, ...] = ()
    count: int | None = None

    @property
    def criteria(self) -> list[Criterion]:
        """List the criteria that the query names."""
        bounds = [bound for test in self.filters for bound in test.bounds]
        extremes = [goal for goal in self.goals if isinstance(goal, Extreme)]
        named: list[Bound | Hold | Extreme] = [*extremes, *self.holds, *bounds]
        return list(dict.fromkeys(part.criterion for part in named))


def bind(query: Query, scope: Scope) -> BoundQuery:
    """Look up a query's names in a scope."""
    rules = [*query.goals, *query.holds, *(test.rule for test in query.tests)]
    named = (r.criterion for r in rules if isinstance(r, Extreme | Hold | syntax.Threshold))
    check_measurable(named, scope.run.scored, f"Run {scope.run.run_id}")
    binder = _Binder(query, scope)
    goals = dict.fromkeys(map(binder.goal, query.goals))
    return BoundQuery(
        scope, tuple(map(binder.filter, query.tests)), tuple(query.holds), tuple(goals), query.count
    )


class _Binder:
    """A resolver of the names in one query. Its errors point at the name."""

    def __init__(self, query: Query, scope: Scope) -> None:
        self.query, self.scope = query, scope
        self.database, self.run = scope.database, scope.run
        self.instance = self.database.instance(self.run)
        self.included: dict[str | None, StoredPlan] = {}

    @contextmanager
    def _pointing_at(self, name: Name) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise QueryError(self.query.text, name.at, error.cause, error.advice) from None

    def _plan(self, name: Name) -> StoredPlan:
        if plan := named_plan(self.database, self.run, name.text):
            return plan
        raise unknown_plan(self.database, self.run, name.text)

    def _scores(self, name: Name) -> dict[str, float]:
        with self._pointing_at(name):
            plan = self._plan(name)
            if not self.scope.region:
                require_one_row(plan, "ask about")
            return rescore_plan(self.database, plan, self.run, self.scope.region).scores

    def goal(self, goal: syntax.Goal) -> BoundGoal:
        if not isinstance(goal, syntax.Closest):
            return goal
        with self._pointing_at(goal.plan):
            if goal.by == "area" and not any(unit.area for unit in self.instance.units):
                raise InputError(
                    f"{self.instance.name} has no outlines, so no areas.",
                    "Go by population or by units.",
                )
            plan = self._plan(goal.plan)
            rescore_plan(self.database, plan, self.run, self.scope.region or plan.region)
            return Nearest(self.database.load_whole_plan(plan), goal.by, goal.plan.text)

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
            with self._pointing_at(name):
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
        with self._pointing_at(name):
            if self.scope.archive:
                raise InputError(
                    "`includes` builds a national plan.", "Ask it of the nation, without --region."
                )
            plan = self._plan(name)
            if not plan.region or self.database.origin(plan).kind == PlanKind.REFERENCE:
                raise InputError(
                    f"{plan.title} is not from a region's archive.",
                    "Include a plan that a run drew for one region: pick one with --region.",
                )
            if plan.run_id != self.run.run_id:
                plan = self._adopted(plan)
            if (other := self.included.setdefault(plan.region, plan)) != plan:
                raise InputError(
                    f"{plan.title} and {other} are both for {plan.region}.", "Keep one of them."
                )
            return plan

    def _adopted(self, stored: StoredPlan) -> StoredPlan:
        """Check another run's plan against this run's map and rules, and give it this run's scores.

        Runs on one map may differ in their pairs, and in the data behind `moved` and the like.
        """
        home = self.database.run(stored.run_id)
        if difference := self._difference(home):
            raise InputError(
                f"{stored.title} is from run {home.run_id}, which has {difference}.",
                self._advice_to_use(home),
            )
        rescored = rescore_plan(self.database, stored, self.run, stored.region)
        validator = PlanValidator(self.instance, self.run.rules)
        if breaches := validator.check(rescored.plan, stored.quota):
            # The map and the seat limits are the same, so it is a pair or something kept.
            kind, name = breaches[0].kind, breaches[0].name
            units = " and ".join(str(self.instance.by_id[unit]) for unit in breaches[0].units)
            broken = f"changes district {name}" if name else f"breaks the pair {units}"
            broken = f"splits the {name}" if kind is BreachKind.AREA_SPLIT else broken
            raise InputError(
                f"{stored.title} {broken}, which run {self.run.run_id} must keep.",
                self._advice_to_use(home),
            )
        return replace(stored, scores=rescored.scores)

    def _difference(self, other: Run) -> str | None:
        """Say how another run differs from this one, in what a regional plan depends on."""
        if not self.database.same_map(other, self.run):
            return "other units, people or borders"
        flags = [
            f"{SETTINGS[key].flag} {theirs}, not {ours}"
            for key in ("seats", "min_seats", "max_seats")
            if (theirs := getattr(other, key)) != (ours := getattr(self.run, key))
        ]
        return ", and ".join(flags) or None

    @staticmethod
    def _advice_to_use(home: Run) -> str:
        if home.mal_best is None:
            return f"Include another plan, or solve every region as run {home.run_id} was solved."
        return f"Include another plan, or ask with --run {home.run_id}."
