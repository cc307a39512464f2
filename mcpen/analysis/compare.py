"""The differences between two plans: in criteria, regions, districts and units."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mcpen.model.criteria import Criterion
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.reference import allocation_of
from mcpen.model.rules import RegionQuota
from mcpen.query.rescoring import RescoredPlan
from mcpen.store.records import Run, StoredPlan


class Change(NamedTuple):
    """One criterion's value in a plan, against its value in the other."""

    criterion: str
    """Its column name."""
    plan: float
    other: float
    change: float
    percent: float | None
    """Of the other plan's value, unless that is 0."""
    verdict: str
    """`better`, `worse` or `same`."""


class RegionChange(NamedTuple):
    """A region's numbers of districts and seats in both plans."""

    region: str
    districts: int
    other_districts: int
    seats: int
    other_seats: int


class Match(NamedTuple):
    """A district and its counterpart. A side is None where there is no counterpart."""

    district: int | str | None
    other_district: int | str | None
    seats: int | None
    other_seats: int | None
    population: int | None
    shared_population: int
    label: str | None
    other_label: str | None


class Move(NamedTuple):
    """A unit that changes district. A side is None where that plan leaves the unit out."""

    unit_id: str
    unit: str
    population: int
    other_district: int | str | None
    district: int | str | None
    other_label: str | None
    label: str | None


@dataclass(frozen=True)
class Comparison:
    """A plan set against another, both scored on one run."""

    plan: StoredPlan
    other: StoredPlan
    run_id: int
    """The run on whose population both are scored."""
    region: str | None
    criteria: list[Change]
    regions: list[RegionChange]
    districts: list[Match]
    moves: list[Move]
    """The units outside their old district's counterpart, the largest first."""
    notes: list[str] = field(default_factory=list)

    @property
    def moved_population(self) -> int:
        """Count the people who change district."""
        return sum(move.population for move in self.moves)

    def as_dict(self) -> dict[str, Any]:
        """Give the JSON of `mcpen compare`."""
        tables = {
            "criteria": self.criteria,
            "regions": self.regions,
            "districts": self.districts,
            "moves": self.moves,
        }
        return {
            "plan": self.plan.as_row(),
            "other": self.other.as_row(),
            "run_id": self.run_id,
            "region": self.region,
            **{name: [row._asdict() for row in rows] for name, rows in tables.items()},  # type: ignore[attr-defined]
            "moved_population": self.moved_population,
            "notes": self.notes,
        }


def change(criterion: Criterion, value: float, other: float) -> Change:
    """Judge a value against another, on one criterion."""
    verdict = (
        "same" if value == other else "better" if criterion.sign * (value - other) < 0 else "worse"
    )
    difference = round(value - other, 3) if criterion.unit == "metres" else value - other
    return Change(
        criterion.column,
        value,
        other,
        difference,
        100 * (value - other) / other if other else None,
        verdict,
    )


def compare(run: Run, new: RescoredPlan, old: RescoredPlan) -> Comparison:
    """Compare two plans that have been scored on this run, for the same regions."""
    instance = new.scorer.instance
    matched = matched_districts(instance, new.plan, old.plan)
    return Comparison(
        new.stored,
        old.stored,
        run.run_id,
        new.region,
        [change(c, new.scores[c.column], old.scores[c.column]) for c in run.scored],
        _regions(instance, new, old),
        _districts(instance, new, old, matched),
        _moves(instance, new, old, matched),
    )


def _regions(instance: Instance, new: RescoredPlan, old: RescoredPlan) -> list[RegionChange]:
    ours, theirs = (allocation_of(instance, side.plan) for side in (new, old))
    changes = []
    for region in (region for region in instance.regions if region in ours or region in theirs):
        quota, other = (side.get(region, RegionQuota(0, 0)) for side in (ours, theirs))
        changes.append(
            RegionChange(region, quota.districts, other.districts, quota.seats, other.seats)
        )
    return changes


def matched_districts(instance: Instance, new: Plan, old: Plan) -> dict[str, str]:
    """Match districts to counterparts, so that the most people stay; on a tie, the most units."""
    import numpy as np  # Slow to import.

    from mcpen.model.matching import best_partners

    column = {unit: at for at, district in enumerate(old.districts) for unit in district.units}
    overlap = np.zeros((len(new.districts), len(old.districts)))
    for row, district in enumerate(new.districts):
        for unit in district.units & column.keys():
            overlap[row, column[unit]] += instance.by_id[unit].population * (len(column) + 1) + 1
    best = [(a, b) for a, b in enumerate(best_partners(overlap[None])[0]) if b >= 0]
    namesakes = {label: at for at, label in enumerate(old.labels)}
    alike = [(a, namesakes[label]) for a, label in enumerate(new.labels) if label in namesakes]
    # If it is as good, each district is paired with the one that has its label.
    pairs = max(alike, best, key=lambda pairs: sum(overlap[pair] for pair in pairs))
    return {new.districts[a].label: old.districts[b].label for a, b in pairs if overlap[a, b]}


def _districts(
    instance: Instance, new: RescoredPlan, old: RescoredPlan, matched: dict[str, str]
) -> list[Match]:
    unmatched, matches = {district.label: district for district in old.plan.districts}, []
    for label, units, seats in new.plan.districts:
        other = unmatched.pop(matched[label]) if label in matched else None
        matches.append(
            Match(
                district=new.numbers[label],
                other_district=old.numbers[other.label] if other else None,
                seats=seats,
                other_seats=other.seats if other else None,
                population=instance.people(units),
                shared_population=instance.people(units & other.units) if other else 0,
                label=label,
                other_label=matched.get(label),
            )
        )
    return matches + [
        Match(None, old.numbers[label], None, seats, None, 0, None, label)
        for label, _, seats in unmatched.values()
    ]


def _moves(
    instance: Instance, new: RescoredPlan, old: RescoredPlan, matched: dict[str, str]
) -> list[Move]:
    now, before, moves = new.plan.assignment, old.plan.assignment, []
    for unit in instance.largest_first(now.keys() | before.keys()):
        label, other = now.get(unit.id), before.get(unit.id)
        if (label, other) not in matched.items():
            numbers = old.numbers.get(other or ""), new.numbers.get(label or "")
            moves.append(Move(unit.id, unit.name, unit.population, *numbers, other, label))
    return moves
