"""An audit of a database against the plain model. It shares no code with the search."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace

import moocore
import numpy as np

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA
from mcpen.model.plan import Plan
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import Scorer
from mcpen.model.seats import apportion
from mcpen.model.validation import PlanValidator
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive, StoredPlan
from mcpen.support.memory import gc_paused
from mcpen.support.text import counted

_ASSIGNMENTS_AT_ONCE = 2_000_000
_SIBLINGS = """region IS NOT NULL AND run_id = :run_id AND kind = 'reference' AND name = :name
    OR :kind = 'edited' AND plan_id IN (SELECT part_id FROM plan_parts WHERE plan_id =
        (SELECT min(plan_id) FROM plan_parts WHERE part_id = :plan_id))"""


@dataclass(frozen=True)
class Fault:
    run_id: int | None
    plan_id: int | None
    fault: str


def verify(database: Database, runs: Sequence[Run]) -> Iterator[Fault]:
    """Every fault in the file itself, and in these runs."""
    for (verdict,) in database.rows("PRAGMA integrity_check"):
        if verdict != "ok":
            yield Fault(None, None, f"SQLite's integrity check says: {verdict}")
    broken = database.rows(
        'SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2'
    )
    for table, parent, count in broken:
        yield Fault(None, None, f"{counted(count, 'row')} of {table} point to nothing in {parent}.")
    for run in runs:
        # A long snapshot can hold writers up, so it is only taken of a run that may change.
        with gc_paused(), database.snapshot() if run.status == "running" else nullcontext():
            faults = list(_Audit(database, database.run(run.run_id)).faults())
        yield from faults


class _Audit:
    def __init__(self, database: Database, run: Run) -> None:
        self.database, self.run = database, run
        self.instance = database.instance(run)
        self.scorer = Scorer(self.instance, run.seats)
        self.inspector = PlanValidator(self.instance, run.rules)

    def faults(self) -> Iterator[Fault]:
        run_id = self.run.run_id
        plans = self.database.plans("run_id = ? ORDER BY plan_id", [run_id])
        for fault in (
            *self._instance_faults(),
            *self._district_faults(),
            *self._claim_faults(plans),
            *self._filing_faults(plans),
        ):
            yield Fault(run_id, None, fault)
        size = max(1, _ASSIGNMENTS_AT_ONCE // len(self.instance.units))
        for start in range(0, len(plans), size):
            batch = plans[start : start + size]
            ids = [run_id, batch[0].plan_id, batch[-1].plan_id]
            layouts = self.database.layouts("run_id = ? AND plan_id BETWEEN ? AND ?", ids)
            for stored in batch:
                for fault in self._plan_faults(stored, layouts.get(stored.plan_id)):
                    yield Fault(run_id, stored.plan_id, fault)
        for archive in self.database.archives(self.run):
            yield from self._dominated(archive, plans)

    def _instance_faults(self) -> Iterator[str]:
        outlines = self.database.outlines(self.run)
        units = tuple(replace(unit, outline=outlines.get(unit.id)) for unit in self.instance.units)
        whole = replace(self.instance, units=units)
        if (whole.digest, whole.population) != (self.run.instance_digest, self.run.population):
            yield "Its units, borders or outlines have changed since they were stored."

    def _district_faults(self) -> Iterator[str]:
        wrong = self.database.rows(
            """SELECT count(*) FROM districts d JOIN instances i USING (instance_id)
               WHERE i.digest = ? AND (
                 (d.population, d.units) IS NOT (
                    SELECT sum(population), count(*) FROM district_units
                    WHERE district_id = d.district_id)
                 OR d.largest_unit IS NOT (
                    SELECT unit_key FROM district_units
                    WHERE district_id = d.district_id
                    ORDER BY population DESC, unit_id LIMIT 1))""",
            [self.run.instance_digest],
        )[0][0]
        if wrong:
            yield (
                "The stored people, size or largest unit is wrong for "
                f"{counted(wrong, 'district')}."
            )

    def _claim_faults(self, plans: Sequence[StoredPlan]) -> Iterator[str]:
        run = self.run
        lowest = min(
            (plan.scores["mal"] for plan in plans if plan.kind == "national"), default=None
        )
        if run.mal_best is not None and lowest != run.mal_best:
            yield (
                f"It claims a lowest MAL of {run.mal_best}, "
                f"but that of its national plans is {lowest}."
            )
        if lowest is not None and run.mal_bound is not None and lowest < run.mal_bound:
            yield f"It claims that no MAL is under {run.mal_bound}, but a plan has {lowest}."

    def _filing_faults(self, plans: Sequence[StoredPlan]) -> Iterator[str]:
        found = Counter(
            (p.region, RegionQuota(p.districts, p.seats)) for p in plans if p.kind == "archive"
        )
        listed = {(a.region, a.share): a.plans for a in self.database.archives(self.run)}
        for region, share in sorted(found.keys() | listed.keys()):
            if (claimed := listed.get((str(region), share), 0)) != found[region, share]:
                yield (
                    f"{region}:{share} is listed with {counted(claimed, 'plan')}, "
                    f"but has {found[region, share]:,}."
                )
        leading = self.database.leading_allocation(self.run)
        totals = tuple(map(sum, zip(*leading.values(), strict=True)))
        if plans and (leading.keys(), totals) != (
            self.instance.regions.keys(),
            self.run.rules.total,
        ):
            yield "Its leading allocation is missing, or does not add up."
        sql = (
            "SELECT count(*) FROM plans p WHERE run_id = ? AND kind <> 'reference' AND nation_seats"
            " <> coalesce((SELECT nation_seats FROM plans WHERE plan_id = p.parent_id), ?)"
        )
        if wrong := self.database.rows(sql, [self.run.run_id, self.run.seats])[0][0]:
            yield (
                f"The gaps of {counted(wrong, 'plan')} are measured against the wrong "
                "total of seats."
            )

    def _plan_faults(self, stored: StoredPlan, plan: Plan | None) -> Iterator[str]:
        if plan is None or not all(
            d.units and d.units <= self.instance.by_id.keys() for d in plan.districts
        ):
            yield "Its districts are missing, empty or from another instance."
            return
        if plan.fingerprint != stored.fingerprint:
            yield "Its fingerprint does not match its districts and seats."
        if (stored.districts, stored.seats) != (len(plan.districts), plan.seats):
            yield (
                f"It is filed under {stored.districts}/{stored.seats}, "
                f"but is {len(plan.districts)}/{plan.seats}."
            )
        if stored.region and list(self.scorer.by_region(plan)) != [stored.region]:
            yield f"It is filed under {stored.region}, but has districts elsewhere."
            return
        yield from self._score_faults(stored, plan)
        if (origin := self._origin(stored)).kind != "reference":
            share = (
                RegionQuota(stored.districts, stored.seats)
                if stored.region
                else self.run.rules.total
            )
            yield from self.inspector.breaches(plan, share)
            yield from self._seat_faults(plan)
        elif origin != stored:  # A reference plan stands with its breaches, but edits add none.
            own, inherited = map(self.inspector.breaches, (plan, self.database.layout(origin)))
            if len(own) > len(inherited):
                yield f"It breaks more rules than {origin}, which it was edited from: {own[0]}"
        if stored.region is None:
            yield from self._part_faults(stored, plan)

    def _origin(self, stored: StoredPlan) -> StoredPlan:
        with suppress(InputError):  # A lost parent is reported with the other broken keys.
            return self.database.origin(stored)
        return stored

    def _score_faults(self, stored: StoredPlan, plan: Plan) -> Iterator[str]:
        scorer = self.scorer
        if stored.kind in ("reference", "edited"):
            scorer = Scorer(self.instance, self.database.nation_seats(stored))
            # A border may lie between districts that count in different regions.
            whole = self.database.layouts(_SIBLINGS, vars(stored)).values()
            districts = tuple(d for part in whole for d in part.districts if d.units)
            plan = Plan(districts) if districts and stored.region else plan
        scores = scorer.score(plan, stored.region)
        for criterion in CRITERIA:
            if (claimed := stored.scores.get(criterion.column)) != scores.get(criterion.column):
                yield (
                    f"Its {criterion.name} is stored as {claimed}, "
                    f"but is {scores.get(criterion.column)}."
                )

    def _seat_faults(self, plan: Plan) -> Iterator[str]:
        for region, districts in self.scorer.by_region(plan).items():
            shapes = [self.scorer.shape(district.units) for district in districts]
            if shapes != sorted(shapes, key=lambda shape: shape.largest.size_order):
                yield f"Its districts in {region} are not numbered by their largest units."
            seats = [district.seats for district in districts]
            due = apportion(
                [shape.people for shape in shapes], sum(seats), self.scorer.nation, self.run.rules
            )
            if seats != due:
                yield f"Its seats in {region} are {seats}, but the seat rule gives {due}."

    def _part_faults(self, stored: StoredPlan, plan: Plan) -> Iterator[str]:
        parts = self.database.layouts(
            "plan_id IN (SELECT part_id FROM plan_parts WHERE plan_id = ?)", [stored.plan_id]
        )
        if (
            Plan(tuple(d for part in parts.values() for d in part.districts)).fingerprint
            != plan.fingerprint
        ):
            yield "It differs from the regional plans that it is made of."

    def _dominated(self, archive: StoredArchive, plans: Sequence[StoredPlan]) -> Iterator[Fault]:
        key = ("archive", archive.region, *archive.share)
        own = [
            plan for plan in plans if (plan.kind, plan.region, plan.districts, plan.seats) == key
        ]
        if not own:
            return
        # moocore wants two columns at least, and a constant one changes nothing.
        vectors = np.array(
            [[0, *(c.sign * plan.scores[c.column] for c in self.run.criteria)] for plan in own]
        )
        for plan, stands in zip(
            own, moocore.is_nondominated(vectors[:, len(self.run.criteria) > 1 :]), strict=True
        ):
            if not stands:
                yield Fault(
                    self.run.run_id,
                    plan.plan_id,
                    f"Another plan of {archive} dominates or equals it.",
                )
