"""Plans in the form in which they are stored: no set is built, and districts are shared."""

from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.instance import Instance
from mcpen.model.plan import units_digest
from mcpen.model.scoring import ScoredPlan, Scores


class DistrictUnits(NamedTuple):
    """A district's units, whatever its seats."""

    digest: str
    units: Sequence[str]
    people: int
    largest: str


class PackedPlan(NamedTuple):
    """A scored plan, ready to be stored. `districts`, `seats` and `labels` run in step."""

    fingerprint: str
    districts: Sequence[DistrictUnits]
    seats: Sequence[int]
    scores: Scores
    labels: Sequence[int | str] | None = None
    """The districts' labels, or None to number them from 1."""


def pack(instance: Instance, scored: ScoredPlan) -> PackedPlan:
    """Convert a scored plan to the form in which it is stored."""
    plan = scored.plan
    districts = [
        DistrictUnits(
            units_digest(units), list(units), instance.people(units), instance.largest(units).id
        )
        for _, units, _ in plan.districts
    ]
    seats = [district.seats for district in plan.districts]
    return PackedPlan(plan.fingerprint, districts, seats, scored.scores, plan.numbers)
