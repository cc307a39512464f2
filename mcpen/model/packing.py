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
    fingerprint: str
    footprints: Sequence[DistrictUnits]
    seats: Sequence[int]
    scores: Scores
    labels: Sequence[int | str] | None = None
    """None numbers the districts from 1."""


def pack(instance: Instance, scored: ScoredPlan) -> PackedPlan:
    plan = scored.plan
    footprints = [
        DistrictUnits(units_digest(own), list(own), instance.people(own), instance.largest(own).id)
        for _, own, _ in plan.districts
    ]
    seats, labels = [district.seats for district in plan.districts], plan.shown_labels
    return PackedPlan(plan.fingerprint, footprints, seats, scored.scores, list(labels.values()))
