"""Storing and removing plans."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from sqlalchemy import text
from sqlmodel import Session, select

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA
from mcpen.model.packing import PackedPlan, pack
from mcpen.model.reference import Reference
from mcpen.model.validation import WordedBreach
from mcpen.store.database import Database
from mcpen.store.districts import DistrictWriter
from mcpen.store.records import Run, StoredPlan
from mcpen.store.session import execute_many, insert_many, transaction
from mcpen.store.tables import (
    BreachRow,
    PlanDistrictRow,
    PlanPartRow,
    PlanRow,
    RunRow,
    SavedPlanRow,
)
from mcpen.support.text import matches

_COLUMNS = [criterion.column for criterion in CRITERIA]


class PlanWriter:
    """Adds plans to one run, inside one transaction."""

    def __init__(self, session: Session, run_id: int) -> None:
        self.session, self.run_id = session, run_id
        self.run = session.get_one(RunRow, run_id)

    @cached_property
    def _districts(self) -> DistrictWriter:
        return DistrictWriter(self.session, self.run.instance_id)

    def add(
        self,
        plans: Sequence[PackedPlan],
        kind: str,
        region: str | None,
        name: str | None = None,
        nation_seats: int | None = None,
        parent_id: int | None = None,
    ) -> range:
        """Store the plans, and return their ids."""
        districts = self._districts.add(own for plan in plans for own in plan.footprints)
        first, nation_seats = _next_plan_id(self.session), nation_seats or self.run.seats
        rows = (
            (
                *(plan_id, self.run_id, kind, name, plan.fingerprint, region),
                *(len(plan.seats), sum(plan.seats), nation_seats, parent_id),
                *map(plan.scores.get, _COLUMNS),
            )
            for plan_id, plan in enumerate(plans, first)
        )
        insert_many(self.session, PlanRow, rows)
        links = (row for n, plan in enumerate(plans, first) for row in _links(n, plan, districts))
        insert_many(self.session, PlanDistrictRow, links)
        return range(first, first + len(plans))

    def add_reference(
        self, name: str, reference: Reference, breaches: Sequence[WordedBreach] | None = None
    ) -> int:
        """A row for the nation, if it covers that, and one for each region. Returns the first."""
        instance, seats = reference.instance, reference.nation.seats
        ids = [
            self.add([pack(instance, plan)], "reference", region, name, seats)[0]
            for region, plan in [(None, reference.national), *reference.regional.items()]
            if plan
        ]
        if reference.national:
            insert_many(self.session, PlanPartRow, ((ids[0], part) for part in ids[1:]))
        sentences = reference.breaches if breaches is None else [b.sentence for b in breaches]
        insert_many(
            self.session, BreachRow, ((self.run_id, name, *row) for row in enumerate(sentences, 1))
        )
        return ids[0]


def _links(
    plan_id: int, plan: PackedPlan, districts: Mapping[str, int]
) -> Iterator[tuple[int, int, str | None, int, int]]:
    for position, (footprint, seats) in enumerate(zip(plan.footprints, plan.seats, strict=True), 1):
        label = plan.labels[position - 1] if plan.labels else position
        number, kept = (position, label) if isinstance(label, str) else (label, None)
        yield plan_id, number, kept, districts[footprint.digest], seats


def store_reference(
    database: Database,
    run: Run,
    name: str,
    reference: Reference,
    breaches: Sequence[WordedBreach] | None = None,
) -> int:
    with transaction(database) as session:
        names = select(PlanRow.name).filter_by(run_id=run.run_id, kind="reference")
        if matches(name, map(str, session.exec(names))):
            raise InputError(
                f"Run {run.run_id} has a plan '{name}' already.", "Choose another name."
            )
        session.add(SavedPlanRow(run_id=run.run_id, name=name))
        return PlanWriter(session, run.run_id).add_reference(name, reference, breaches)


def store_national(database: Database, run: Run, plans: Iterable[StoredPlan]) -> None:
    """Store these plans from the regional plans that they name, unless the run has them already."""
    with transaction(database) as session:
        own = select(PlanRow.fingerprint).filter_by(run_id=run.run_id, kind="national")
        stored = set(session.exec(own))
        new = {plan.fingerprint: plan for plan in plans if plan.fingerprint not in stored}
        numbered = list(enumerate(new.values(), _next_plan_id(session)))
        rows = (p.as_row() | {"plan_id": n, "nation_seats": run.seats} for n, p in numbered)
        insert_many(session, PlanRow, (tuple(map(row.get, PlanRow.model_fields)) for row in rows))
        parts = [(plan_id, part) for plan_id, plan in numbered for part in plan.part_ids]
        insert_many(session, PlanPartRow, parts)
        execute_many(
            session,
            """INSERT INTO plan_districts
               SELECT ?1, number + (SELECT count(*) FROM plan_districts WHERE plan_id = ?1),
                      NULL, district_id, seats
               FROM plan_districts WHERE plan_id = ?2""",
            parts,
        )


def needed_plans(session: Session) -> set[int]:
    """Those that must outlast their archive: picks, parents, and parts of national plans."""
    sql = """SELECT plan_id FROM picks UNION SELECT parent_id FROM plans WHERE parent_id NOT NULL
             UNION SELECT part_id FROM plan_parts JOIN plans USING (plan_id)
                   WHERE kind <> 'reference'"""
    return set(session.scalars(text(sql)))


def delete_plans(session: Session, plan_ids: Iterable[int]) -> None:
    """Their districts stay, for `drop_unused_districts`."""
    rows = [(plan_id,) for plan_id in sorted(plan_ids)]
    for table in ("picks", "plan_parts", "plan_districts", "plans"):
        execute_many(session, f"DELETE FROM {table} WHERE plan_id = ?", rows)


def _next_plan_id(session: Session) -> int:
    # From the counter, not the highest id, so that a deleted plan's id is not used again.
    last = session.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = 'plans'"))
    return int(last or 0) + 1
