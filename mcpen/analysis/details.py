"""The figures of each district of a plan."""

from typing import NamedTuple

from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer


class DistrictDetails(NamedTuple):
    """One district's figures, named like the columns of `v_districts`."""

    district: int | str
    region: str
    seats: int
    population: int
    gap: float
    units: int
    largest_unit: str


def district_details(plan: Plan, scorer: Scorer) -> list[DistrictDetails]:
    """Work out the figures of each district, in the plan's order."""
    details, labels = [], plan.shown_labels
    for label, units, seats in plan.districts:
        stats = scorer.stats(units)
        details.append(
            DistrictDetails(
                district=labels[label],
                region=stats.region,
                seats=seats,
                population=stats.people,
                gap=scorer.nation.gap_percent(stats.people, seats),
                units=len(units),
                largest_unit=stats.largest.name,
            )
        )
    return details
