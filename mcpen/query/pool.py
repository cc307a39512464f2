"""A run's regional archives as options to combine into national plans."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mcpen.errors import NoAnswerError
from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA, Criterion
from mcpen.model.plan import Plan
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.query.combine import ranking
from mcpen.query.combine.ranking import Candidates, Key
from mcpen.query.combine.space import Ints, Measure, Network, Space
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.text import listed


class Pool:
    def __init__(self, database: Database, run: Run) -> None:
        self.database, self.run, self.instance = database, run, database.instance(run)
        self.archives = [archive for archive in database.archives(run) if archive.plans]
        columns = ", ".join(criterion.column for criterion in CRITERIA)
        rows = [
            tuple(row)
            for archive in self.archives
            for row in database.rows(
                f"SELECT plan_id, {columns} FROM plans WHERE run_id = ? AND kind = 'archive'"
                " AND region = ? AND districts = ? AND seats = ? ORDER BY plan_id",
                [run.run_id, archive.region, *archive.share],
            )
        ]
        table = np.array(rows, np.float64).reshape(len(rows), 1 + len(CRITERIA))
        self.plan_ids = table[:, 0].astype(np.int64)
        self.values = dict(zip(CRITERIA, table[:, 1:].T, strict=True))
        self._measures: dict[Criterion, Measure] = {}
        self._layouts: dict[int, Plan] = {}

    @cached_property
    def space(self) -> Space:
        """Every combination whose districts and seats add up."""
        covered = {archive.region for archive in self.archives}
        if missing := [region for region in self.instance.regions if region not in covered]:
            raise NoAnswerError(
                f"Run {self.run.run_id} has no national plan: it has none for {listed(missing)}.",
                "Ask about one region with --region, or solve every region.",
            )
        groups = [(archive.region, archive.share, archive.plans) for archive in self.archives]
        network = Network.of(groups, self.run.rules.total)
        space = Space(network, np.arange(len(self.plan_ids))).tightened()
        if not len(space.options):
            raise NoAnswerError(
                f"Run {self.run.run_id} has no national plan: its regions' plans do not add up.",
                "Ask about one region with --region, or solve again.",
            )
        return space

    @property
    def is_complete(self) -> bool:
        try:
            return bool(self.space)
        except NoAnswerError:
            return False

    def measure(self, criterion: Criterion) -> Measure:
        """Where regions add up, the criterion in ticks; otherwise as it is stored."""
        if criterion not in self._measures:
            values = self.values[criterion]
            if criterion.additive:
                measure = Measure(np.rint(values / float(criterion.tick(self.run.nation))))
            else:
                # No national plan gets past its least bad region, so better values are all alike.
                worst = Measure(criterion.sign * values, np.maximum)
                measure = Measure(np.maximum(worst.values, self.space.least(worst)), np.maximum)
                measure = measure if criterion.sign > 0 else measure.negated
            self._measures[criterion] = measure
        return self._measures[criterion]

    def directed(self, criterion: Criterion, sign: int | None = None) -> Measure:
        """What to minimise, to go in this direction or by default in the good one."""
        measure = self.measure(criterion)
        return measure if (sign or criterion.sign) > 0 else measure.negated

    def best(self, candidates: Candidates, keys: Sequence[Key], count: int = 1) -> list[Ints]:
        """The first combinations by these keys, and then by the standard order of ties."""
        ties = [Key.plain(self.directed(criterion)) for criterion in PAPER_CRITERIA]
        order = list(dict.fromkeys([*keys, *ties]))
        return ranking.best(
            candidates, order, count, lambda options: self._joined(options).fingerprint
        )

    def part_ids(self, combination: Ints) -> list[int]:
        return sorted(self.plan_ids[combination].tolist())

    def assemble(self, combination: Ints) -> ScoredPlan:
        plan = Plan.joined(self.instance, [self._joined(combination)])
        return ScoredPlan(plan, self._scorer.score(plan))

    def store(self, combinations: Sequence[Ints]) -> list[StoredPlan]:
        """Store those that are new. Each national plan is stored once, and keeps its id."""
        from mcpen.store.plans import store_national  # SQLModel is slow to import.

        plans = [(self.assemble(options), self.part_ids(options)) for options in combinations]
        return [
            self.database.plan(plan_id)
            for plan_id in store_national(self.database, self.run, plans)
        ]

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.instance, self.run.seats)

    def _joined(self, combination: Ints) -> Plan:
        """Its districts, still under their regional numbers."""
        ids = self.part_ids(combination)
        if new := [str(plan_id) for plan_id in ids if plan_id not in self._layouts]:
            self._layouts |= self.database.layouts(f"plan_id IN ({', '.join(new)})")
        return Plan(
            tuple(district for plan_id in ids for district in self._layouts[plan_id].districts)
        )
