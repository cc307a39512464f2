"""An election on one plan, beside the same on another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mcpen.analysis.compare import matched_districts
from mcpen.analysis.elections.counting import Counts, admitted_votes, percentages
from mcpen.analysis.elections.election import Election, Result
from mcpen.analysis.elections.system import System, Variation
from mcpen.model.plan import Plan
from mcpen.query.names import RescoredPlan
from mcpen.store.records import StoredPlan
from mcpen.support.text import counted, listed

NO_FORECAST = (
    "This replays past votes by list, and is no forecast: "
    "on other districts, parties and voters would act differently."
)
RANGE = 5, 95
"""The percentiles of the draws that are given as `low` and `high`."""


class ListResult(NamedTuple):
    """Shares are percentages. From `mean` on, all are None without draws."""

    list: str
    votes: int
    seats: int
    vote_share: float
    seat_share: float
    bonus: float
    current_seats: int | None
    mean: float | None = None
    low: int | None = None
    high: int | None = None
    majority_chance: float | None = None
    """The percentage of the draws in which it has over half of the plan's seats."""
    current_mean: float | None = None
    current_majority_chance: float | None = None


class _Spread(NamedTuple):
    mean: float
    low: int
    high: int
    majority_chance: float


class DistrictResult(NamedTuple):
    """One list in one district. The current district is its counterpart by overlap, if any."""

    district: int | str
    region: str
    list: str
    votes: int
    seats: int
    current_district: int | str | None
    current_seats: int | None


@dataclass(frozen=True)
class Simulation:
    plan: StoredPlan
    other: StoredPlan | None
    """What `current_seats` are those of."""
    system: System
    lists: list[ListResult]
    """The most votes first."""
    by_district: Callable[[], list[DistrictResult]]
    """Worked out on demand, as the UI simulates at each move of the cursor."""
    gallagher: float
    current_gallagher: float | None
    notes: list[str]

    def rows(self, by_district: bool) -> list[dict[str, Any]]:
        basis = {"plan_id": self.plan.plan_id or None, "rule": self.system.rule}
        if by_district:
            return [result._asdict() | basis for result in self.by_district()]
        indices = {"gallagher": self.gallagher, "current_gallagher": self.current_gallagher}
        return [result._asdict() | indices | basis for result in self.lists]


def simulate(
    election: Election, new: RescoredPlan, old: RescoredPlan | None, variation: Variation
) -> Simulation:
    result, before = election.hold(new.layout), election.hold(old.layout) if old else None
    order = np.argsort(-result.list_votes, kind="stable").tolist()
    lists = [_list_result(election.lists[at], at, result, before) for at in order]
    if variation.draws:
        drawn = [_spreads(election, side.layout, variation) for side in (new, old) if side]
        lists = [
            _with_draws(own, *(s[at] for s in drawn)) for own, at in zip(lists, order, strict=True)
        ]
    return Simulation(
        plan=new.stored,
        other=old.stored if old else None,
        system=election.system,
        lists=lists,
        by_district=partial(_district_results, election.lists, order, new, result, old, before),
        gallagher=result.gallagher,
        current_gallagher=before.gallagher if before else None,
        notes=[
            *_notes(election, new, old, result),
            *swing_notes(election),
            *_draw_notes(variation),
            NO_FORECAST,
        ],
    )


def _district_results(
    names: Sequence[str],
    order: list[int],
    new: RescoredPlan,
    result: Result,
    old: RescoredPlan | None,
    before: Result | None,
) -> list[DistrictResult]:
    counterparts = _counterparts(new, old, before.seats) if old and before else {}
    districts = []
    for row, (label, shown) in enumerate(new.layout.shown_labels.items()):
        region = new.scorer.shape(new.layout.districts[row].units).region
        votes, seats = result.votes[row].tolist(), result.seats[row].tolist()
        other, had = counterparts.get(label, (None, [None] * len(order)))
        districts += [
            DistrictResult(shown, region, names[at], votes[at], seats[at], other, had[at])
            for at in order
        ]
    return districts


def _list_result(name: str, at: int, result: Result, before: Result | None) -> ListResult:
    votes, seats = result.list_votes, result.list_seats
    vote_share, seat_share = float(percentages(votes)[at]), float(percentages(seats)[at])
    current = int(before.list_seats[at]) if before else None
    bonus = seat_share - vote_share
    return ListResult(name, int(votes[at]), int(seats[at]), vote_share, seat_share, bonus, current)


def _spreads(election: Election, plan: Plan, variation: Variation) -> list[_Spread]:
    spreads = []
    for seats in election.draws(plan, variation).T:
        low, high = map(int, np.percentile(seats, RANGE, method="inverted_cdf"))
        chance = 100 * int((2 * seats > plan.seats).sum()) / len(seats)
        spreads.append(_Spread(float(seats.mean()), low, high, chance))
    return spreads


def _with_draws(result: ListResult, own: _Spread, current: _Spread | None = None) -> ListResult:
    result = result._replace(**own._asdict())
    if not current:
        return result
    return result._replace(
        current_mean=current.mean, current_majority_chance=current.majority_chance
    )


def _counterparts(
    new: RescoredPlan, old: RescoredPlan, old_seats: Counts
) -> dict[str, tuple[int | str, list[int | None]]]:
    """For each district that has one, its counterpart's label and seats by list."""
    labels = old.layout.shown_labels
    won = dict(zip(labels, old_seats.tolist(), strict=True))
    matched = matched_districts(new.scorer.instance, new.layout, old.layout)
    return {own: (labels[other], won[other]) for own, other in matched.items()}


def _notes(
    election: Election, new: RescoredPlan, old: RescoredPlan | None, result: Result
) -> list[str]:
    notes = coverage_notes(new)
    if empty := [
        d for d, own in zip(new.layout.districts, result.votes, strict=True) if not own.any()
    ]:
        notes.append(
            f"Nobody voted in district {listed([district.label for district in empty])}, so "
            f"{counted(sum(district.seats for district in empty), 'seat')} went to no list."
        )
    admitted = admitted_votes(result.votes, election.system, election.national)
    shut = np.asarray(result.votes.any(axis=1) & ~admitted.any(axis=1))
    if waived := [
        d.label for d, is_shut in zip(new.layout.districts, shut, strict=True) if is_shut
    ]:
        notes.append(
            f"No list reached the threshold in district {listed(waived)}: it is waived there."
        )
    if old and old.layout.seats != new.layout.seats:
        notes.append(f"It has {new.layout.seats} seats, and {old.stored} has {old.layout.seats}.")
    return notes


def coverage_notes(plan: RescoredPlan) -> list[str]:
    instance, notes = plan.scorer.instance, []
    if plan.region and len(instance.regions) > 1:
        notes.append(f"These are the votes and seats of {plan.region} alone.")
    units = instance.regions[plan.region] if plan.region else instance.units
    if missing := {unit.id for unit in units} - plan.layout.assignment.keys():
        notes.append(
            f"None of its districts holds {instance.name_units(missing)}: no votes count there."
        )
    return notes


def swing_notes(election: Election) -> list[str]:
    swings = ", ".join(f"{name} {points:+g}" for name, points in election.swings.items())
    return [f"Swings, in points of each unit where the list has votes: {swings}."] * bool(swings)


def _draw_notes(variation: Variation) -> list[str]:
    return [
        f"The range holds the middle {RANGE[1] - RANGE[0]}% of "
        f"{counted(variation.draws, 'draw')}, with seed {variation.seed}. Each list's vote varies "
        f"by {variation.national_spread:g}% of itself in the nation, and by "
        f"{variation.local_spread:g}% more in each district (standard deviations)."
    ] * bool(variation.draws)
