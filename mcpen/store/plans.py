"""Storing plans, with each district once."""

from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import text
from sqlmodel import Session, col, select

from mcpen.model.criteria import CRITERIA
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan, units_digest
from mcpen.model.reference import Reference
from mcpen.model.scoring import ScoredPlan
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.store.session import insert_many, next_key, transaction
from mcpen.store.tables import (
    BreachRow,
    DistrictRow,
    DistrictUnitRow,
    PlanDistrictRow,
    PlanPartRow,
    PlanRow,
    RunRow,
    UnitRow,
)

_DIGESTS_AT_ONCE = 900  # Below the lowest limit that SQLite has had on parameters.


class PlanWriter:
    """Adds plans to one run, inside one transaction."""

    def __init__(self, session: Session, run_id: int, instance: Instance) -> None:
        self.session, self.run_id, self.instance = session, run_id, instance
        self.run = session.get_one(RunRow, run_id)
        own = select(UnitRow.unit_id, UnitRow.unit_key).where(
            UnitRow.instance_id == self.run.instance_id
        )
        self._unit_keys = dict(session.exec(own).all())
        self._district_ids: dict[frozenset[str], int] = {}

    def add(
        self,
        plans: Sequence[ScoredPlan],
        kind: str,
        region: str | None,
        name: str | None = None,
        nation_seats: int | None = None,
    ) -> range:
        """Store the plans, and return their ids."""
        self._add_districts({d.units: None for plan, _ in plans for d in plan.districts})
        first = _next_plan_id(self.session)
        rows = (
            (
                *(plan_id, self.run_id, kind, name, plan.fingerprint, region),
                *(len(plan.districts), plan.seats, nation_seats or self.run.seats),
                *(scores[criterion.column] for criterion in CRITERIA),
            )
            for plan_id, (plan, scores) in enumerate(plans, first)
        )
        insert_many(self.session, PlanRow, rows)
        links = (
            row
            for plan_id, (plan, _) in enumerate(plans, first)
            for row in self._links(plan_id, plan)
        )
        insert_many(self.session, PlanDistrictRow, links)
        return range(first, first + len(plans))

    def add_reference(self, name: str, reference: Reference) -> None:
        seats = reference.nation.seats
        whole = (
            self.add([reference.national], "reference", None, name, seats)
            if reference.national
            else ()
        )
        for region, plan in reference.regional.items():
            (part,) = self.add([plan], "reference", region, name, seats)
            insert_many(self.session, PlanPartRow, ((plan_id, part) for plan_id in whole))
        self.session.add_all(
            BreachRow(run_id=self.run_id, name=name, number=number, breach=breach)
            for number, breach in enumerate(reference.breaches, 1)
        )

    def _links(self, plan_id: int, plan: Plan) -> Iterator[tuple[int, int, str | None, int, int]]:
        numbered = plan.is_numbered
        for position, (label, units, seats) in enumerate(plan.districts, 1):
            number, kept_label = (int(label), None) if numbered else (position, label)
            yield plan_id, number, kept_label, self._district_ids[units], seats

    def _add_districts(self, districts: Iterable[frozenset[str]]) -> None:
        new = {units_digest(units): units for units in districts if units not in self._district_ids}
        digests = list(new)
        for start in range(0, len(digests), _DIGESTS_AT_ONCE):
            stored = select(DistrictRow.digest, DistrictRow.district_id).where(
                DistrictRow.instance_id == self.run.instance_id,
                col(DistrictRow.digest).in_(digests[start : start + _DIGESTS_AT_ONCE]),
            )
            for digest, district_id in self.session.exec(stored):
                self._district_ids[new.pop(digest)] = district_id
        rows = []
        for district_id, (digest, units) in enumerate(
            new.items(), next_key(self.session, DistrictRow.district_id)
        ):
            self._district_ids[units] = district_id
            largest = self._unit_keys[self.instance.largest(units).id]
            rows.append(
                (
                    district_id,
                    self.run.instance_id,
                    digest,
                    self.instance.people(units),
                    len(units),
                    largest,
                )
            )
        insert_many(self.session, DistrictRow, rows)
        members = (
            (self._district_ids[units], key)
            for units in new.values()
            for key in sorted(map(self._unit_keys.__getitem__, units))
        )
        insert_many(self.session, DistrictUnitRow, members)


def store_national(database: Database, run: Run, plans: Iterable[StoredPlan]) -> None:
    """Store these plans from the regional plans that they name, unless the run has them already."""
    with transaction(database) as session:
        own = select(PlanRow.fingerprint).where(
            PlanRow.run_id == run.run_id, PlanRow.kind == "national"
        )
        stored = set(session.exec(own))
        for plan in {p.fingerprint: p for p in plans if p.fingerprint not in stored}.values():
            plan_id = _next_plan_id(session)
            session.add(
                PlanRow.model_validate(
                    plan.as_row(), update={"plan_id": plan_id, "nation_seats": run.seats}
                )
            )
            insert_many(session, PlanPartRow, ((plan_id, part) for part in plan.part_ids))
            links = select(
                PlanDistrictRow.plan_id,
                PlanDistrictRow.number,
                PlanDistrictRow.district_id,
                PlanDistrictRow.seats,
            )
            rows = session.exec(links.where(col(PlanDistrictRow.plan_id).in_(plan.part_ids)))
            in_order = sorted((plan.part_ids.index(part), *rest) for part, *rest in rows)
            insert_many(
                session,
                PlanDistrictRow,
                ((plan_id, n, None, *row[2:]) for n, row in enumerate(in_order, 1)),
            )


def _next_plan_id(session: Session) -> int:
    # From the counter, not the highest id, so that a deleted plan's id is not used again.
    return (
        int(session.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = 'plans'")) or 0) + 1
    )
