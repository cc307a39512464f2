"""Listing the units of one district of a plan, with those that came and went."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.analysis.members import DistrictUnit, district_members
from mcpen.errors import InputError
from mcpen.model.labels import label_order
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.query.names import find_unit
from mcpen.services.common.result import Result, Rows
from mcpen.services.show import ShownPlan
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import listed, matches

__all__ = ["DistrictUnit", "ShownDistrict", "district_members", "show_district", "todays_districts"]


@dataclass(frozen=True)
class ShownDistrict(Result):
    """One district. Its rows are its units, and those that have left it."""

    label: str
    members: list[DistrictUnit]
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        return Rows(DistrictUnit._fields, [member._asdict() for member in self.members])


def show_district(database: Database, shown: ShownPlan, district: str | int) -> ShownDistrict:
    """List the units of the district with this label, or with this unit in it."""
    instance, plan = shown.rescored.scorer.instance, shown.rescored.plan
    label = _find_label(shown, str(district))
    members = district_members(instance, plan, todays_districts(database, shown.run), label)
    return ShownDistrict(label, members, shown.notes)


def todays_districts(database: Database, run: Run) -> Plan | None:
    """Read today's plan in all the regions that it covers, if the run has one."""
    today = database.load_reference(run, CURRENT)
    return today if today.districts else None


def _find_label(shown: ShownPlan, name: str) -> str:
    instance, plan = shown.rescored.scorer.instance, shown.rescored.plan
    if found := matches(name, plan.labels):
        return found[0]
    try:
        return plan.assignment[find_unit(instance, name, shown.plan.region).id]
    except (InputError, KeyError):
        raise InputError(
            f"'{name}' is neither a district of {shown.plan} nor a unit in one.",
            f"Its districts are {listed(sorted(plan.labels, key=label_order), 30)}.",
        ) from None
