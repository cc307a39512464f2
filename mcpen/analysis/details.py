"""The figures of each district of a plan."""

from typing import NamedTuple

from mcpen.model.plan import Numbers, Plan
from mcpen.model.scoring import Scorer


class DistrictDetails(NamedTuple):
    """One district's figures, mostly named like the columns of `v_districts`."""

    district: int | str
    region: str
    seats: int
    population: int
    gap: float
    units: int
    largest_unit: str
    label: str
    signed_deviation: float
    """Of its people per seat from the nation's, in percent."""


def district_details(plan: Plan, scorer: Scorer, numbers: Numbers) -> list[DistrictDetails]:
    """Work out the figures of each district of a labelled plan, in the plan's order."""
    details = []
    for label, units, seats in plan.districts:
        stats = scorer.stats(units)
        details.append(
            DistrictDetails(
                district=numbers[label],
                region=stats.region,
                seats=seats,
                population=stats.people,
                gap=scorer.nation.gap_percent(stats.people, seats),
                units=len(units),
                largest_unit=stats.largest.name,
                label=label,
                signed_deviation=scorer.nation.deviation_percent(stats.people, seats),
            )
        )
    return details
