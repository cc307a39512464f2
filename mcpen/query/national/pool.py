"""A run's regional plans as options to combine into national plans."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from mcpen.errors import NoAnswerError, ReadOnlyError
from mcpen.model.criteria import Aggregation, Criterion, with_terms
from mcpen.model.ranking import tie_break
from mcpen.model.rules import RegionQuota
from mcpen.model.seat_order import SeatOrder, unevenness
from mcpen.query.national import ranking
from mcpen.query.national.keys import Key
from mcpen.query.national.measures import AnyMeasure, Floats, Ints, Measure, RangeMeasure
from mcpen.query.national.network import Group
from mcpen.query.national.ranking import Candidates
from mcpen.query.national.space import Space
from mcpen.query.national.ties import SeatRanking
from mcpen.query.national.work import Work
from mcpen.query.unfinished import check_has_plans
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, PlanKind, Run, StoredPlan
from mcpen.support.text import listed


class Pool:
    """A run's archived and found plans, numbered as options, with a measure for each criterion.

    A `fixed` plan is the only option of its region. Its scores must be on this run's figures.
    """

    def __init__(self, database: Database, run: Run, fixed: Sequence[StoredPlan] = ()) -> None:
        self.database, self.run, self.instance = database, run, database.instance(run)
        self.fixed = {str(plan.region): plan for plan in fixed}
        regions = list(self.instance.regions)
        self._quantities = with_terms(run.scored)
        table = self._read(regions)
        self.plan_ids = table[:, 0].astype(np.int64)
        self._region_of = table[:, 1].astype(np.intp)
        self._seats = table[:, 3].astype(np.intp)
        starts = np.flatnonzero(np.diff(table[:, 1:4], axis=0, prepend=-1).any(axis=1))
        places = table[starts, 1:4].astype(np.intp).tolist()
        sizes = np.diff(starts, append=len(table)).tolist()
        self.groups = [
            Group(regions[region], RegionQuota(districts, seats), size)
            for (region, districts, seats), size in zip(places, sizes, strict=True)
        ]
        self._values = dict(zip(self._quantities, table[:, 4:].T, strict=True))
        self.work = Work(ranking.AMPLE)
        self.may_have_needless_inversions = False
        """Whether the last call of `best` gave up on ordering its ties by their regions' seats."""
        self._measures: dict[Criterion, AnyMeasure] = {}

    def _read(self, regions: list[str]) -> Floats:
        """Read rows of id, region number, districts, seats and scores, sorted into groups."""
        scored, numbers = self._quantities, {region: at for at, region in enumerate(regions)}
        rows = self.database.candidate_values(self.run, scored)
        if self.fixed:
            rows = [row for row in rows if row[1] not in self.fixed] + [
                (plan.plan_id, region, *plan.quota, *(plan.scores[c.column] for c in scored))
                for region, plan in self.fixed.items()
            ]
        cells = (cell for row in rows for cell in (row[0], numbers[row[1]], *row[2:]))
        table = np.fromiter(cells, np.float64).reshape(len(rows), 4 + len(scored))
        return table[np.lexsort(table[:, [0, 3, 2, 1]].T)]

    def options_of(self, region: str) -> Ints:
        """List a region's options, whatever their districts and seats."""
        return np.flatnonzero(self._region_of == list(self.instance.regions).index(region))

    def in_full_archives(self) -> NDArray[np.bool_]:
        """Flag the options that are fixed, or in the archives of the allocations explored."""
        full = self.database.allocated_quotas(self.run)
        sizes = [group.size for group in self.groups]
        is_full = np.repeat([(group.region, group.quota) in full for group in self.groups], sizes)
        is_fixed = np.repeat([group.region in self.fixed for group in self.groups], sizes)
        is_found = np.isin(self.plan_ids, self.database.found_ids(self.run))
        return np.asarray(is_fixed | is_full & ~is_found)

    @cached_property
    def space(self) -> Space:
        """Build the set of all combinations whose districts and seats add up."""
        covered = {group.region for group in self.groups}
        if missing := [region for region in self.instance.regions if region not in covered]:
            check_has_plans(self.database, self.run)
            raise NoAnswerError(
                f"Run {self.run.run_id} has no national plan: it has none for {listed(missing)}.",
                "Ask about one region with --region" + _whole_run_hint(self.database),
            )
        space = Space.of(self.groups, self.run.rules.total)
        if not len(space.options):
            fixed = [f"{plan.region} {plan.quota}" for plan in self.fixed.values()]
            raise NoAnswerError(
                f"No regional plans of run {self.run.run_id} add up to {self.run.districts} "
                f"districts and {self.run.seats} seats"
                + (f" around {listed(fixed)}." if fixed else "."),
                "The view v_allocations shows which districts and seats go together.",
            )
        return space

    @property
    def is_complete(self) -> bool:
        """Tell whether the regional plans make at least one national plan."""
        try:
            return bool(self.space)
        except NoAnswerError:
            return False

    def measure(self, criterion: Criterion) -> AnyMeasure:
        """Give a criterion, or one of its terms, as a measure in ticks."""
        if criterion not in self._measures:
            self._measures[criterion] = self._make_measure(criterion)
        return self._measures[criterion]

    def _make_measure(self, criterion: Criterion) -> AnyMeasure:
        match criterion.aggregation:
            case Aggregation.SUM:
                return Measure(self._ticks(criterion))
            case Aggregation.WORST:
                worst = self._worst(criterion)
                return worst if criterion.sign > 0 else worst.negated
            case Aggregation.RANGE:
                return RangeMeasure(*map(self._worst, criterion.terms))
            case unknown:
                assert_never(unknown)

    def _worst(self, criterion: Criterion) -> Measure:
        """Make the measure of a combination's worst region, in signed ticks.

        No nation gets below some floor, so lower values are raised to it: then more options tie.
        """
        values = criterion.sign * self._ticks(criterion)
        floor = self.space.least(Measure(values, np.maximum))
        return Measure(np.maximum(values, floor), np.maximum)

    def _ticks(self, criterion: Criterion) -> Floats:
        ticks: Floats = self._values[criterion] / float(criterion.tick(self.run.nation))
        return np.rint(ticks) if criterion.whole else ticks

    def directed(self, criterion: Criterion, sign: int | None = None) -> AnyMeasure:
        """Give the measure to minimise, to go in this direction or by default in the good one."""
        measure = self.measure(criterion)
        return measure if (sign or criterion.sign) > 0 else measure.negated

    def pin(self, criterion: Criterion) -> str | None:
        """Say which region's best value is the best that the nation can have, if any is."""
        if criterion.aggregation is not Aggregation.WORST or len(self.instance.regions) == 1:
            return None
        lowest = np.full(len(self.instance.regions), np.inf)
        np.minimum.at(lowest, self._region_of, criterion.sign * self._ticks(criterion))
        region, floor = list(self.instance.regions)[lowest.argmax()], float(lowest.max())
        if floor != self.space.least(self.directed(criterion)):
            return None
        value = criterion.value(criterion.sign * floor, self.run.nation)
        return (
            f"{region} pins the nation's {criterion.name} at "
            f"{criterion.rounded(value, up=criterion.sign > 0):,f}: it has no better stored plan. "
            f"To improve another region's, ask about that region."
        )

    def best(self, candidates: Candidates, keys: Sequence[Key], count: int = 1) -> list[Ints]:
        """Find the first combinations by these keys, and then by the tie-break."""
        mal, *others = (Key.plain(self.directed(c)) for c in tie_break(self.run.scored))
        head = list(dict.fromkeys([*keys, mal]))
        tail = [key for key in others if key not in head]
        if len(self.instance.regions) == 1:
            return ranking.best(candidates, head + tail, count, self._fingerprint, self.work)
        order = SeatOrder(list(self.instance.region_people.values()))
        tail.append(Key.plain(self.unevenness))
        by_seats = SeatRanking(order, self._region_of, self._seats, head, tail, self._fingerprint)
        found = by_seats.best(candidates, count, self.work)
        self.may_have_needless_inversions = by_seats.is_cut_short
        return found

    @cached_property
    def unevenness(self) -> Measure:
        """The measure of how far the regions' seats are from their shares."""
        people, nation = self.instance.region_people, self.run.nation
        values = [unevenness(people[g.region], g.quota.seats, nation) for g in self.groups]
        return Measure(np.repeat(np.array(values, np.float64), [g.size for g in self.groups]))

    def keep(self, combinations: Sequence[Ints]) -> list[StoredPlan]:
        """Turn combinations into national plans, and store the new ones unless read-only."""
        plans = [self._assemble(options) for options in combinations]
        if new := [plan for plan in plans if not self._stored(plan)]:
            from mcpen.store.plans import store_national  # SQLModel is slow to import.

            with suppress(ReadOnlyError):
                store_national(self.database, self.run, new)
        return [self._stored(plan) or plan for plan in plans]

    def _stored(self, plan: StoredPlan) -> StoredPlan | None:
        return self.database.national_plan(self.run, plan.fingerprint)

    def _assemble(self, combination: Ints) -> StoredPlan:
        """Make a national plan from its parts' scores, without reading their units."""
        scores = {
            c.column: c.value(float(self.measure(c).of(combination)), self.run.nation)
            for c in self._quantities
        }
        return StoredPlan(
            plan_id=UNSTORED,
            run_id=self.run.run_id,
            kind=PlanKind.NATIONAL,
            name=None,
            fingerprint=self._fingerprint(combination),
            region=None,
            districts=self.run.districts,
            seats=self.run.seats,
            scores=scores,
            part_ids=tuple(self.plan_ids[np.sort(combination)].tolist()),
        )

    def _fingerprint(self, combination: Ints) -> str:
        return self.database.joined_fingerprint(self.plan_ids[combination].tolist())


def _whole_run_hint(database: Database) -> str:
    whole = [run.run_id for run in database.runs() if run.mal_best is not None]
    return f", or about the nation with --run {whole[-1]}." if whole else ", or solve every region."
