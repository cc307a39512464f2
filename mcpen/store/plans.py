"""Storing and removing plans."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from sqlalchemy import text
from sqlmodel import Session, col, select

from mcpen.errors import InputError
from mcpen.model.packing import PackedPlan, pack
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, Reference
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.model.validation import WordedBreach
from mcpen.store.breaches import breach_columns
from mcpen.store.database import Database
from mcpen.store.districts import DistrictWriter, drop_unused_districts
from mcpen.store.labels import RunLabels, relabel
from mcpen.store.records import PlanKind, Run, StoredPlan
from mcpen.store.session import (
    execute_many,
    insert_columns,
    insert_many,
    raw_connection,
    transaction,
)
from mcpen.store.tables import (
    BreachRow,
    PlanDistrictRow,
    PlanPartRow,
    PlanRow,
    RunRow,
    SavedPlanRow,
)
from mcpen.support.text import matches

_PLAN_COLUMNS = list(PlanRow.model_fields)
_SCORE_COLUMNS = _PLAN_COLUMNS[_PLAN_COLUMNS.index("parent_id") + 1 :]
_APPEND_DISTRICTS = """
INSERT INTO plan_districts (plan_id, number, label, district_id, seats, shown_label)
SELECT ?1,
       row_number() OVER (ORDER BY number)
           + (SELECT count(*) FROM plan_districts WHERE plan_id = ?1),
       NULL, district_id, seats, shown_label
FROM plan_districts WHERE plan_id = ?2"""
_BADLY_LABELLED = """
SELECT plan_id FROM plan_parts WHERE plan_id >= ?1
    AND (SELECT run_id FROM plans WHERE plans.plan_id = part_id) <> ?2
UNION SELECT plan_id FROM plan_districts WHERE plan_id >= ?1
    GROUP BY plan_id, shown_label HAVING count(*) > 1"""
"""The new national plans that cannot keep their parts' labels: another run's, or clashing."""


class PlanWriter:
    """A writer of plans to one run, inside one transaction."""

    def __init__(self, session: Session, run_id: int) -> None:
        self.session, self.run_id = session, run_id
        self.run = session.get_one(RunRow, run_id)

    @cached_property
    def _districts(self) -> DistrictWriter:
        return DistrictWriter(self.session, self.run.instance_id)

    @cached_property
    def labels(self) -> RunLabels:
        return RunLabels(raw_connection(self.session).execute, self.run_id)

    def add(
        self,
        plans: Sequence[PackedPlan],
        kind: PlanKind,
        region: str | None,
        name: str | None = None,
        nation_seats: int | None = None,
        parent_id: int | None = None,
        shown_labels: Sequence[str] | None = None,
    ) -> range:
        """Store the plans, and return their ids. By default, districts take today's labels."""
        districts = self._districts.add(district for plan in plans for district in plan.districts)
        first = _next_plan_id(self.session)
        ids = range(first, first + len(plans))
        shared = {
            "run_id": self.run_id,
            "kind": kind.value,
            "name": name,
            "region": region,
            "nation_seats": nation_seats or self.run.seats,
            "parent_id": parent_id,
        }
        scores = [plan.scores for plan in plans]
        columns: dict[str, Sequence[object]] = {
            "plan_id": ids,
            "fingerprint": [plan.fingerprint for plan in plans],
            "districts": [len(plan.seats) for plan in plans],
            "seats": [sum(plan.seats) for plan in plans],
            **{column: [value] * len(plans) for column, value in shared.items()},
            **{column: [row.get(column) for row in scores] for column in _SCORE_COLUMNS},
        }
        insert_columns(self.session, PlanRow, columns)
        if shown_labels is None:
            shown_labels = self.labels.labeller.of_many([plan.districts for plan in plans])
        columns = _district_columns(ids, plans, districts) | {"shown_label": shown_labels}
        insert_columns(self.session, PlanDistrictRow, columns)
        return ids

    def regional_plans(self, region: str, quota: RegionQuota) -> dict[str, tuple[int, str]]:
        """Give the id and kind of each archive, found or retired plan here, by fingerprint."""
        rows = (
            select(PlanRow.fingerprint, PlanRow.plan_id, PlanRow.kind)
            .filter_by(run_id=self.run_id, region=region, **quota._asdict())
            .where(col(PlanRow.kind).in_([PlanKind.ARCHIVE, PlanKind.FOUND, PlanKind.RETIRED]))
            # A deleted run may have left a retired twin, which the others overwrite.
            .order_by(col(PlanRow.kind) != PlanKind.RETIRED)
        )
        return {fingerprint: (n, kind) for fingerprint, n, kind in self.session.exec(rows)}

    def add_reference(
        self, name: str, reference: Reference, breaches: Sequence[WordedBreach]
    ) -> int:
        """Store a row for the nation, if it covers that, and each region. Return the first id."""
        instance, seats = reference.instance, reference.nation.seats
        lacked_today = not self.labels.labeller.has_today
        is_own, ids = self.labels.keeps_own_labels(name), list[int]()
        for region, scored in [(None, reference.national), *reference.regional.items()]:
            if scored:
                own = scored.plan.labels if is_own else None
                packed = [pack(instance, scored)]
                ids += self.add(packed, PlanKind.REFERENCE, region, name, seats, shown_labels=own)
        if name == CURRENT and lacked_today:  # Earlier plans were labelled without it.
            del self.labels
            stored = select(PlanRow.plan_id).filter_by(run_id=self.run_id)
            relabel(raw_connection(self.session), self.run_id, self.session.exec(stored))
        if reference.national:
            insert_many(self.session, PlanPartRow, ((ids[0], part) for part in ids[1:]))
        rows = (
            (self.run_id, name, number, sentence, *breach_columns(breach))
            for number, (breach, sentence) in enumerate(breaches, 1)
        )
        insert_many(self.session, BreachRow, rows)
        return ids[0]


def _district_columns(
    plan_ids: range, plans: Sequence[PackedPlan], district_ids: Mapping[str, int]
) -> dict[str, Sequence[object]]:
    """List the plans' districts. A label that is a plain number is stored as the number."""
    numbers = [number for plan in plans for number in range(1, len(plan.seats) + 1)]
    columns: dict[str, Sequence[object]] = {
        "plan_id": [n for n, plan in zip(plan_ids, plans, strict=True) for _ in plan.seats],
        "number": numbers,
        "district_id": [district_ids[d.digest] for plan in plans for d in plan.districts],
        "seats": [seats for plan in plans for seats in plan.seats],
    }
    if any(plan.labels for plan in plans):
        labels = [x for plan in plans for x in plan.labels or range(1, len(plan.seats) + 1)]
        columns["label"] = [label if isinstance(label, str) else None for label in labels]
        columns["number"] = [
            number if isinstance(label, str) else label
            for number, label in zip(numbers, labels, strict=True)
        ]
    return columns


def store_reference(
    database: Database,
    run: Run,
    name: str,
    reference: Reference,
    breaches: Sequence[WordedBreach],
) -> int:
    """Store a plan that `evaluate --save` was given, and return its id."""
    with transaction(database) as session:
        names = select(PlanRow.name).filter_by(run_id=run.run_id, kind=PlanKind.REFERENCE)
        if matches(name, map(str, session.exec(names))):
            raise InputError(
                f"Run {run.run_id} has a plan '{name}' already.", "Choose another name."
            )
        session.add(SavedPlanRow(run_id=run.run_id, name=name))
        return PlanWriter(session, run.run_id).add_reference(name, reference, breaches)


def store_national(database: Database, run: Run, plans: Iterable[StoredPlan]) -> None:
    """Store these plans from the regional plans that they name, unless the run has them already.

    A part that was scored on other data or seats is copied into the run, and scored again.
    """
    by_fingerprint = {plan.fingerprint: plan for plan in plans}
    part_ids = {part_id for plan in by_fingerprint.values() for part_id in plan.part_ids}
    copies = {
        part: _rescored(database, run, part) for part in database.scored_otherwise(run, part_ids)
    }
    with transaction(database) as session:
        writer = PlanWriter(session, run.run_id)
        copy_ids = {part.plan_id: _keep(writer, part, copy) for part, copy in copies.items()}
        national = select(PlanRow.fingerprint).filter_by(run_id=run.run_id, kind=PlanKind.NATIONAL)
        stored = set(session.exec(national))
        new = (plan for fingerprint, plan in by_fingerprint.items() if fingerprint not in stored)
        first = _next_plan_id(session)
        numbered = list(enumerate(new, first))
        rows = (p.as_row() | {"plan_id": n, "nation_seats": run.seats} for n, p in numbered)
        insert_many(session, PlanRow, (tuple(map(row.get, _PLAN_COLUMNS)) for row in rows))
        parts = [(n, copy_ids.get(part, part)) for n, plan in numbered for part in plan.part_ids]
        insert_many(session, PlanPartRow, parts)
        execute_many(session, _APPEND_DISTRICTS, parts)
        unfit = raw_connection(session).execute(_BADLY_LABELLED, [first, run.run_id])
        relabel(raw_connection(session), run.run_id, (plan_id for (plan_id,) in unfit))


def _rescored(database: Database, run: Run, part: StoredPlan) -> PackedPlan:
    instance = database.instance(run)
    plan = Plan.joined(instance, [database.load_plan(part)])
    return pack(instance, ScoredPlan(plan, Scorer(instance, run.seats).score(plan, part.region)))


def _keep(writer: PlanWriter, part: StoredPlan, copy: PackedPlan) -> int:
    """Give the id of the run's equal of a part, storing it as retired if there is none."""
    if stored := writer.regional_plans(str(part.region), part.quota).get(part.fingerprint):
        return stored[0]
    return writer.add([copy], PlanKind.RETIRED, part.region)[0]


def needed_plans(session: Session) -> set[int]:
    """Find the plans that must outlast their archive: picks, parents, and national plans' parts."""
    sql = """SELECT plan_id FROM picks UNION SELECT parent_id FROM plans WHERE parent_id NOT NULL
             UNION SELECT part_id FROM plan_parts JOIN plans USING (plan_id)
                   WHERE kind <> 'reference'"""
    return set(session.scalars(text(sql)))


def delete_plans(session: Session, plan_ids: Iterable[int]) -> None:
    """Delete plans and their picks. Their districts stay, for `drop_unused_districts`."""
    rows = [(plan_id,) for plan_id in sorted(plan_ids)]
    for table in ("picks", "plan_parts", "plan_districts", "plans"):
        execute_many(session, f"DELETE FROM {table} WHERE plan_id = ?", rows)


def drop_unneeded_plans(database: Database, plan_ids: set[int]) -> None:
    """Delete those of these national plans that nothing refers to, and their retired parts."""
    parts = database.plans_by_id(part_id for *_, part_id in database.part_links(plan_ids))
    retired = {part.plan_id for part in parts.values() if part.kind == PlanKind.RETIRED}
    with transaction(database) as session:
        delete_plans(session, plan_ids - needed_plans(session))
        if unneeded := retired - needed_plans(session):
            delete_plans(session, unneeded)
            drop_unused_districts(session)


def _next_plan_id(session: Session) -> int:
    # From the counter, not the highest id, so that a deleted plan's id is not used again.
    last = session.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = 'plans'"))
    return int(last or 0) + 1
