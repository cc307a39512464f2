"""The units of a district, and those that it has gained and lost since today's plan."""

from typing import Literal, NamedTuple

from mcpen.model.instance import Instance
from mcpen.model.plan import Plan


class DistrictUnit(NamedTuple):
    """A unit that a district has, or that today's district with its label has."""

    unit_id: str
    unit: str
    population: int
    change: Literal["came", "went", "stayed"] | None
    """None if there is no plan of today's to tell by."""
    label: str | None
    """Its district in the plan, if any."""
    current_label: str | None
    """Its district today, if any."""


def district_members(
    instance: Instance, plan: Plan, today: Plan | None, label: str
) -> list[DistrictUnit]:
    """List the units that came, that went and that stayed, each the largest first."""
    now, before = plan.assignment, today.assignment if today else {}
    has, had = (
        frozenset[str]().union(*(d.units for d in side.districts if d.label == label))
        for side in (plan, today or Plan(()))
    )
    groups: dict[Literal["came", "went", "stayed"] | None, frozenset[str]] = {None: has}
    if had or not has.isdisjoint(before):
        groups = {"came": has - had, "went": had - has, "stayed": has & had}
    return [
        DistrictUnit(u.id, u.name, u.population, change, now.get(u.id), before.get(u.id))
        for change, unit_ids in groups.items()
        for u in instance.largest_first(unit_ids)
    ]
