"""A run's regional archives as options to combine into national plans."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from mcpen.errors import NoAnswerError, ReadOnlyError
from mcpen.model.criteria import PAPER_CRITERIA, Criterion
from mcpen.model.plan import fingerprint_of
from mcpen.query.national import ranking
from mcpen.query.national.dynamic_program import Work
from mcpen.query.national.ranking import Candidates, Key
from mcpen.query.national.space import Floats, Ints, Measure, Network, Space
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, Run, StoredArchive, StoredPlan
from mcpen.support.text import listed


class Pool:
    """A `fixed` plan is the only option of its region."""

    def __init__(self, database: Database, run: Run, fixed: Sequence[StoredPlan] = ()) -> None:
        self.database, self.run, self.instance = database, run, database.instance(run)
        self._fixed = {plan.region: plan for plan in fixed}
        self.groups: list[tuple[StoredArchive, slice]] = []
        """Each archive, and where its plans lie among the options."""
        rows: list[tuple[float, ...]] = []
        with database.snapshot():
            for archive in self._archives():
                start = len(rows)
                rows.extend(self._rows(archive))
                self.groups.append((archive, slice(start, len(rows))))
        table = np.array(rows, np.float64).reshape(len(rows), 1 + len(run.scored))
        self.plan_ids = table[:, 0].astype(np.int64)
        self._values = dict(zip(run.scored, table[:, 1:].T, strict=True))
        self.work = Work(ranking.AMPLE)
        self._measures: dict[Criterion, Measure] = {}

    def _archives(self) -> list[StoredArchive]:
        free = [
            a for a in self.database.archives(self.run) if a.plans and a.region not in self._fixed
        ]
        return free + [
            StoredArchive(p.run_id, str(p.region), p.districts, p.seats, 1, False, False, False)
            for p in self._fixed.values()
        ]

    def _rows(self, archive: StoredArchive) -> list[tuple[float, ...]]:
        if plan := self._fixed.get(archive.region):
            return [(plan.plan_id, *plan.scores.values())]
        rows = self.database.rows(
            f"SELECT plan_id, {', '.join(c.column for c in self.run.scored)} FROM plans "
            "WHERE run_id = ?"
            " AND kind = 'archive' AND region = ? AND districts = ? AND seats = ? ORDER BY plan_id",
            [archive.run_id, archive.region, *archive.share],
        )
        return list(map(tuple, rows))

    @cached_property
    def space(self) -> Space:
        """Every combination whose districts and seats add up."""
        covered = {archive.region for archive, _ in self.groups}
        if missing := [region for region in self.instance.regions if region not in covered]:
            raise NoAnswerError(
                f"Run {self.run.run_id} has no national plan: it has none for {listed(missing)}.",
                "Ask about one region with --region" + _whole_run_hint(self.database),
            )
        groups = [
            (archive.region, archive.share, rows.stop - rows.start) for archive, rows in self.groups
        ]
        space = Space(
            Network.of(groups, self.run.rules.total), np.arange(len(self.plan_ids))
        ).tightened()
        if not len(space.options):
            fixed = [f"{p.region} {p.districts}/{p.seats}" for p in self._fixed.values()]
            raise NoAnswerError(
                f"No regional plans of run {self.run.run_id} add up to {self.run.districts} "
                f"districts and {self.run.seats} seats"
                + (f" around {listed(fixed)}." if fixed else "."),
                "The view v_allocations shows which districts and seats go together.",
            )
        return space

    @property
    def is_complete(self) -> bool:
        try:
            return bool(self.space)
        except NoAnswerError:
            return False

    def measure(self, criterion: Criterion) -> Measure:
        """The criterion in ticks."""
        if criterion not in self._measures:
            ticks = self._ticks(criterion)
            measure = Measure(ticks)
            if not criterion.additive:
                # No national plan gets past its least bad region, so better values are all alike.
                worst = Measure(criterion.sign * ticks, np.maximum)
                measure = Measure(np.maximum(worst.values, self.space.least(worst)), np.maximum)
                measure = measure if criterion.sign > 0 else measure.negated
            self._measures[criterion] = measure
        return self._measures[criterion]

    def _ticks(self, criterion: Criterion) -> Floats:
        ticks: Floats = self._values[criterion] / float(criterion.tick(self.run.nation))
        return np.rint(ticks) if criterion.whole else ticks

    def directed(self, criterion: Criterion, sign: int | None = None) -> Measure:
        """What to minimise, to go in this direction or by default in the good one."""
        measure = self.measure(criterion)
        return measure if (sign or criterion.sign) > 0 else measure.negated

    def pin(self, criterion: Criterion) -> str | None:
        """In words, the region whose best value is the best that the nation can have."""
        if criterion.additive or len(self.instance.regions) == 1:
            return None
        best: dict[str, float] = {}
        for archive, rows in self.groups:
            lowest = float((criterion.sign * self._ticks(criterion)[rows]).min())
            best[archive.region] = min(lowest, best.get(archive.region, lowest))
        region = max(best, key=best.__getitem__)
        if best[region] != self.space.least(self.directed(criterion)):
            return None
        value = criterion.value(criterion.sign * best[region], self.run.nation)
        return (
            f"{region} pins the nation's {criterion.name}: "
            f"none of its plans is better than {value!r}."
            f" To tell other regions' plans apart on {criterion.name}, ask one region at a time."
        )

    def best(self, candidates: Candidates, keys: Sequence[Key], count: int = 1) -> list[Ints]:
        """The first combinations by these keys, and then by the standard order of ties."""
        ties = [Key.plain(self.directed(criterion)) for criterion in PAPER_CRITERIA]
        order = list(dict.fromkeys([*keys, *ties]))
        return ranking.best(candidates, order, count, self._fingerprint, self.work)

    def keep(self, combinations: Sequence[Ints]) -> list[StoredPlan]:
        """As national plans. Each is stored once, if the database can be written."""
        plans = [self._assemble(options) for options in combinations]
        if new := [plan for plan in plans if not self._stored(plan)]:
            from mcpen.store.plans import store_national  # SQLModel is slow to import.

            with suppress(ReadOnlyError):
                store_national(self.database, self.run, new)
        return [self._stored(plan) or plan for plan in plans]

    def _stored(self, plan: StoredPlan) -> StoredPlan | None:
        same = "run_id = ? AND kind = 'national' AND fingerprint = ?"
        return next(iter(self.database.plans(same, [self.run.run_id, plan.fingerprint])), None)

    def _assemble(self, combination: Ints) -> StoredPlan:
        """From its parts' figures, without going down to their units."""
        scores = {
            c.column: c.value(float(self.measure(c).of(combination)), self.run.nation)
            for c in self.run.scored
        }
        regions, group_of = list(self.instance.regions), self.space.network.group_of
        in_order = sorted(
            combination, key=lambda option: regions.index(self.groups[group_of[option]][0].region)
        )
        identity = UNSTORED, self.run.run_id, "national", None, self._fingerprint(combination), None
        return StoredPlan(
            *identity,
            *self.run.rules.total,
            scores,
            part_ids=tuple(self.plan_ids[in_order].tolist()),
        )

    def _fingerprint(self, combination: Ints) -> str:
        districts = self.database.rows(
            "SELECT digest, seats FROM plan_districts JOIN districts USING (district_id)"
            f" WHERE plan_id IN ({', '.join(map(str, self.plan_ids[combination].tolist()))})"
        )
        return fingerprint_of(map(tuple, districts))


def _whole_run_hint(database: Database) -> str:
    whole = [run.run_id for run in database.runs() if run.mal_best is not None]
    return f", or about the nation with --run {whole[-1]}." if whole else ", or solve every region."
