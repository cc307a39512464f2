"""Answering over every combination of a run's regional plans."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from mcpen.errors import NoAnswerError, TooHardError
from mcpen.model.bounds import Bound
from mcpen.model.criteria import MOVED, Criterion
from mcpen.query.answer import Answer, Step, nothing_passes
from mcpen.query.language.binding import BoundGoal, BoundQuery, Filter, Nearest
from mcpen.query.language.syntax import Extreme, Hold
from mcpen.query.national import ranking
from mcpen.query.national.keys import Key, ScaledMeasure
from mcpen.query.national.measures import AnyMeasure, Ints, Measure
from mcpen.query.national.pool import Pool
from mcpen.query.national.ranking import Candidates
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work
from mcpen.query.stored.compiler import passing_in_region
from mcpen.query.stored.distance import distances

_TIES_CUT_SHORT = (
    "A region here has fewer seats than one with fewer people. Too many plans tie to try them all, "
    "so an equally good one may avoid that."
)


class NationalSearch:
    """One query, answered over all combinations."""

    def __init__(self, query: BoundQuery, pool: Pool | None = None) -> None:
        """Apply the tests and holds, to `pool` if it is given and the query fixes no plan."""
        self.query, self.scope = query, query.scope
        parts = [part for test in query.filters for part in test.parts]
        self.pool = pool or Pool(self.scope.database, self.scope.run, fixed=parts)
        self._stages: list[Candidates] = [[self.pool.space]]
        """The candidates before any test, and after each test and hold."""
        for test in query.filters:
            self._stages.append(self._passing(self._stages[-1], test))
        self._held: list[Filter] = []
        self._held_values: list[float] = []
        self._notes: list[str] = []
        for hold in query.holds:
            self._held.append(self._as_filter(hold))
            self._stages.append(self._passing(self._stages[-1], self._held[-1]))

    def answer(self) -> Answer:
        """Find and store the best combinations, or raise an error that says why there are none."""
        candidates, goals = self._stages[-1], self.query.goals
        keys, found = self._ranked
        for key in keys:
            candidates = [key.at_most(space, float(key.of(found[0]))) for space in candidates]
        tied = ranking.size(candidates)
        nearest = [key for key, goal in zip(keys, goals, strict=True) if isinstance(goal, Nearest)]
        return Answer(
            self.pool.keep(found),
            tied=tied,
            distances=[int(nearest[0].of(options)) for options in found] if nearest else None,
            notes=self._notes + self._pins(found[0]),
            _combines_regions=len(self.pool.instance.regions) > 1,
        )

    def best_values(self) -> list[float]:
        """Give the best value of each hold, and the answer's on each goal, storing nothing."""
        keys, (first, *_) = self._ranked
        return self._held_values + [
            goal.criterion.value(goal.sign * float(key.of(first)), self.scope.run.nation)
            if isinstance(goal, Extreme)
            else float(key.of(first))
            for key, goal in zip(keys, self.query.goals, strict=True)
        ]

    @cached_property
    def _ranked(self) -> tuple[list[Key], list[Ints]]:
        """The goals as keys, and the best combinations by them."""
        keys = [self._key(goal) for goal in self.query.goals]
        if found := self.pool.best(self._stages[-1], keys, self.query.count or 1):
            if self.pool.may_have_needless_inversions:
                self._notes.append(_TIES_CUT_SHORT)
            return keys, found
        raise self._why_empty()

    @property
    def candidates(self) -> Candidates:
        """The combinations that pass the tests and the holds."""
        return self._stages[-1]

    @property
    def best(self) -> list[Ints]:
        """The combinations that answer the query, which are not stored for that."""
        return self._ranked[1]

    def check_any_passes(self) -> None:
        """Raise an error that says why, if no combination passes."""
        if not self.any_passes():
            raise self._why_empty()

    def any_passes(self, tests: int | None = None) -> bool:
        """Tell whether some combination passes the first so many tests; by default, all."""
        return self._has_any(self._stages[len(self.query.filters) if tests is None else tests])

    def _has_any(self, candidates: Candidates) -> bool:
        anything = Key.plain(self.pool.space.zero())
        return bool(ranking.lowest(candidates, anything, 1, self.pool.work))

    def steps(self) -> list[Step]:
        """Count the combinations there were, and those that each test and hold left."""
        tests = (*self.query.filters, *self._held)
        # `includes` is part of the pool itself, not a step that narrows it.
        first = " ".join(
            ["combinations", *(f"around {part}" for test in tests for part in test.parts)]
        )
        stages = [
            (test.text, stage)
            for test, stage in zip(tests, self._stages[1:], strict=True)
            if not test.parts
        ]
        return [
            Step(text, ranking.size(stage)) for text, stage in [(first, self._stages[0]), *stages]
        ]

    @property
    def among_stored(self) -> BoundQuery:
        """Restate the query for ranking the stored national plans beside the answer."""
        return replace(self.query, filters=(*self.query.filters, *self._held), holds=())

    def _passing(self, candidates: Candidates, test: Filter) -> Candidates:
        for bound in test.bounds:
            candidates = [self._within(space, bound) for space in candidates]
        if test.beat_one:
            candidates = [
                part for space in candidates for part in self._beating_one(space, test.bounds)
            ]
        if test.units:
            allowed = self._paired(test)
            candidates = [space.only(allowed) for space in candidates]
        return [space for space in map(Space.tightened, candidates) if len(space.options)]

    def _highest(self, bound: Bound) -> float:
        """Find the most that the bound's directed measure may come to."""
        return bound.highest_ticks(self.scope.run.nation)

    def _within(self, space: Space, bound: Bound) -> Space:
        return space.at_most(self.pool.directed(bound.criterion, bound.sign), self._highest(bound))

    def _beating_one(self, space: Space, bounds: tuple[Bound, ...]) -> Candidates:
        """Split a space that meets all the bounds into parts that are strictly within one."""
        if any(self._highest(b) == self._highest(b._replace(strict=True)) for b in bounds):
            return [space]  # No plan can take that very value.
        highest = {self.pool.directed(b.criterion, b.sign): self._highest(b) for b in bounds}
        return ranking.beating_one(space, highest)

    def _paired(self, test: Filter) -> NDArray[np.bool_]:
        """Flag the regional plans that keep the units of their region together, or apart."""
        allowed = np.ones(len(self.pool.plan_ids), np.bool_)
        for region in dict.fromkeys(unit.region for unit in test.units):
            units = tuple(unit for unit in test.units if unit.region == region)
            if len(units) < 2:
                continue
            options = self.pool.options_of(region)
            if fixed := self.pool.fixed.get(region):
                assignment = self.scope.database.load_plan(fixed).assignment
                districts = {assignment[unit.id] for unit in units}
                allowed[options] = len(districts) == (1 if test.together else len(units))
            else:
                passing = passing_in_region(self.scope, region, replace(test, units=units))
                allowed[options] = np.isin(self.pool.plan_ids[options], passing)
        return allowed

    def _extreme(self, candidates: Candidates, criterion: Criterion, sign: int) -> float:
        """Find the lowest or highest value of a criterion among the candidates, in ticks."""
        found = ranking.lowest(
            candidates, Key.plain(self.pool.directed(criterion, sign)), 1, self.pool.work
        )
        if not found:
            raise self._why_empty()
        return float(self.pool.measure(criterion).of(found[0]))

    def _value(self, candidates: Candidates, criterion: Criterion, sign: int) -> float:
        return criterion.value(self._extreme(candidates, criterion, sign), self.scope.run.nation)

    def _as_filter(self, hold: Hold) -> Filter:
        criterion = hold.criterion
        best = self._value(self._stages[-1], criterion, criterion.sign)
        self._held_values.append(best)
        return Filter(hold.text, (Bound(criterion, criterion.sign, best * hold.factor),))

    def _key(self, goal: BoundGoal) -> Key:
        if isinstance(goal, Extreme):
            return Key.plain(self.pool.directed(goal.criterion, goal.sign))
        if isinstance(goal, Nearest):
            return Key.plain(self._distance(goal))
        return self._compromise()

    def _compromise(self) -> Key:
        """Scale each criterion by the full archives' combinations, or by all if those do not vary.

        Other quotas are stored for extreme trade-offs, which would stretch the scale of MAL.
        """
        everything, allowed = self._stages[-1], self.pool.in_full_archives()
        narrowed = (space.only(allowed).tightened() for space in everything)
        full = [space for space in narrowed if len(space.options)]
        scales = [full, everything] if self._has_any(full) else [everything]
        parts = []
        for criterion in self.scope.run.criteria:
            for candidates in scales:
                best = criterion.sign * self._extreme(candidates, criterion, criterion.sign)
                if best < (worst := self._worst(candidates, criterion)):
                    parts.append(ScaledMeasure(self.pool.directed(criterion), best, worst - best))
                    break
        return Key(tuple(parts)) if parts else Key.plain(self.pool.space.zero())

    def _worst(self, candidates: Candidates, criterion: Criterion) -> float:
        """Find a criterion's worst value among the candidates, in signed ticks.

        Under a bound on the criterion, that is a subset sum. If it is hard, the bound stands in.
        """
        measure = self.pool.directed(criterion)
        if all(space.bound_on(measure) == np.inf for space in candidates):
            return criterion.sign * self._extreme(candidates, criterion, -criterion.sign)
        try:
            found = ranking.lowest(candidates, Key.plain(measure.negated), 1, Work(ranking.BRIEF))
            return float(measure.of(found[0]))
        except TooHardError:
            self._notes.append(
                f"`compromise` takes the bound on {criterion.name} as its worst value."
            )
            return max(min(space.bound_on(measure), space.most(measure)) for space in candidates)

    def _distance(self, goal: Nearest) -> AnyMeasure:
        pool = self.pool
        if goal.is_moved(self.scope):
            return pool.measure(MOVED)
        values, wanted = np.zeros(len(pool.plan_ids)), np.zeros(len(pool.plan_ids), np.bool_)
        for space in self._stages[-1]:
            wanted[space.options] = True
        start = 0
        for _, alike in groupby(pool.groups, lambda group: (group.region, group.quota.districts)):
            stop = start + sum(group.size for group in alike)
            options = start + np.flatnonzero(wanted[start:stop])
            values[options] = distances(
                pool.database, pool.run, goal, pool.plan_ids[options].tolist()
            )
            start = stop
        return Measure(values)

    def _why_empty(self) -> NoAnswerError:
        for at, test in enumerate(self.query.filters):
            if not self.any_passes(at + 1):
                bests: list[float] = []
                with suppress(TooHardError):
                    bests = [
                        self._value(self._stages[at], b.criterion, b.sign) for b in test.bounds
                    ]
                error = nothing_passes(test, at > 0, bests)
                pins = [pin for bound in test.bounds if (pin := self.pool.pin(bound.criterion))]
                return NoAnswerError(error.cause, "\n".join([error.advice, *dict.fromkeys(pins)]))
        raise AssertionError("Holds and goals leave at least one plan.")

    def _pins(self, answer: Ints) -> list[str]:
        """Name the regions that set a floor which the answer has reached."""
        pinned = (
            self.pool.pin(criterion)
            for criterion in self.query.criteria
            if self.pool.directed(criterion).of(answer)
            == self.pool.space.least(self.pool.directed(criterion))
        )
        return [pin for pin in pinned if pin]
