"""One plan set against another."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from mcpen.errors import InputError
from mcpen.model.criteria import Criterion
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.reference import allocation_of
from mcpen.model.rules import RegionQuota
from mcpen.query.finding import PlanLike, Tell, find_whole_plan, silently
from mcpen.query.language.parser import parse
from mcpen.query.language.syntax import Includes
from mcpen.query.names import RescoredPlan, rescore_plan
from mcpen.query.scope import split_region
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


class Change(NamedTuple):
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


class Move(NamedTuple):
    unit_id: str
    unit: str
    population: int
    other_district: int | str | None
    district: int | str | None


Row = TypeVar("Row", Match, Move)


@dataclass(frozen=True)
class Comparison:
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
    notes: list[str]

    @property
    def moved_population(self) -> int:
        return sum(move.population for move in self.moves)

    def as_dict(self) -> dict[str, Any]:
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


def compare_plans(
    database: Database,
    plan: PlanLike,
    other: PlanLike,
    run_id: int | None,
    region: str | None,
    tell: Tell = silently,
) -> Comparison:
    """Both are scored on the given run, or else on the first plan's."""
    first = find_whole_plan(database, plan, run_id, region, tell)
    run = database.run(first.run_id if run_id is None else run_id)
    # A query for the other plan is put to the archive that the first is from.
    own = (
        f"{first.region}:{first.districts}/{first.seats}"
        if (first.kind, first.run_id) == ("archive", run.run_id)
        else first.region
    )
    scope = None if _builds_nation(other) else region or own
    second = find_whole_plan(database, other, run.run_id, scope, tell)
    name = None if region is None else split_region(database, run, region)[0]
    return compare(database, run, *rescore_both(database, first, second, run, name))


def _builds_nation(plan: PlanLike) -> bool:
    try:
        return any(isinstance(test.rule, Includes) for test in parse(str(plan)).tests)
    except InputError:  # It is a name or an id.
        return False


def rescore_both(
    database: Database, plan: StoredPlan, other: StoredPlan, run: Run, region: str | None
) -> tuple[RescoredPlan, RescoredPlan]:
    """On one run's figures; for one region if either plan is regional."""
    regions = database.instance(run).regions
    region = region or next(
        (p.region for p in (plan, other) if p.region in regions and len(regions) > 1), None
    )
    return rescore_plan(database, plan, run, region), rescore_plan(database, other, run, region)


def compare(database: Database, run: Run, new: RescoredPlan, old: RescoredPlan) -> Comparison:
    instance = database.instance(run)
    regions = _regions(instance, new, old)
    matched = matched_districts(instance, new.layout, old.layout)
    return Comparison(
        new.stored,
        old.stored,
        run.run_id,
        new.region,
        [change(c, new.scores[c.column], old.scores[c.column]) for c in run.scored],
        regions,
        _relabelled(_districts(instance, new.layout, old.layout, matched), new, old),
        _relabelled(_moves(instance, new.layout, old.layout, matched), new, old),
        _notes(run, new, old, regions),
    )


def _relabelled(rows: list[Row], new: RescoredPlan, old: RescoredPlan) -> list[Row]:
    ours, theirs = new.layout.shown_labels, old.layout.shown_labels
    return [
        row._replace(
            district=ours.get(str(row.district)), other_district=theirs.get(str(row.other_district))
        )
        for row in rows
    ]


def _regions(instance: Instance, new: RescoredPlan, old: RescoredPlan) -> list[RegionChange]:
    ours, theirs = (allocation_of(instance, side.layout) for side in (new, old))
    changes = []
    for region in (region for region in instance.regions if region in ours or region in theirs):
        own, other = (shares.get(region, RegionQuota(0, 0)) for shares in (ours, theirs))
        changes.append(RegionChange(region, own.districts, other.districts, own.seats, other.seats))
    return changes


def matched_districts(instance: Instance, new: Plan, old: Plan) -> dict[str, str]:
    """Each district's counterpart, such that the most people stay; on a tie, the most units."""
    import numpy as np  # Slow to import.

    from mcpen.model.matching import best_partners

    column = {unit: at for at, district in enumerate(old.districts) for unit in district.units}
    overlap = np.zeros((len(new.districts), len(old.districts)))
    for row, district in enumerate(new.districts):
        for unit in district.units & column.keys():
            overlap[row, column[unit]] += instance.by_id[unit].population * (len(column) + 1) + 1
    pairs = enumerate(best_partners(overlap[None])[0])
    return {
        new.districts[a].label: old.districts[b].label for a, b in pairs if b >= 0 and overlap[a, b]
    }


def _districts(instance: Instance, new: Plan, old: Plan, matched: dict[str, str]) -> list[Match]:
    unmatched, matches = {district.label: district for district in old.districts}, []
    for label, units, seats in new.districts:
        other = unmatched.pop(matched[label]) if label in matched else None
        shared = instance.people(units & other.units) if other else 0
        matches.append(
            Match(
                label,
                matched.get(label),
                seats,
                other.seats if other else None,
                instance.people(units),
                shared,
            )
        )
    return matches + [
        Match(None, label, None, seats, None, 0) for label, _, seats in unmatched.values()
    ]


def _moves(instance: Instance, new: Plan, old: Plan, matched: dict[str, str]) -> list[Move]:
    now, before = new.assignment, old.assignment
    return [
        Move(unit.id, unit.name, unit.population, before.get(unit.id), now.get(unit.id))
        for unit in instance.largest_first(now.keys() | before.keys())
        if (now.get(unit.id), before.get(unit.id)) not in matched.items()
    ]


def _notes(
    run: Run, new: RescoredPlan, old: RescoredPlan, regions: list[RegionChange]
) -> list[str]:
    notes = []
    if {new.stored.run_id, old.stored.run_id} != {run.run_id}:
        notes.append(
            f"Both are scored on run {run.run_id}'s population: "
            f"{run.settings['population']} of {run.instance}, {run.population:,} people."
        )
    if (seats := new.scorer.nation.seats) != (other_seats := old.scorer.nation.seats):
        notes.append(
            f"Gaps are measured against each plan's own chamber: {seats} and {other_seats} seats."
        )
    if any(region.districts != region.other_districts for region in regions):
        notes.append("G grows with a region's number of districts, and those differ here.")
    return notes
