"""An election on one plan, beside the same election on another."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from mcpen.analysis.compare import matched_districts
from mcpen.analysis.elections.counting import Counts, admitted_votes, percentages
from mcpen.analysis.elections.election import Election, ElectionResult
from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.query.rescoring import RescoredPlan
from mcpen.store.records import StoredPlan

PERCENTILES = 5, 95
"""The percentiles of the draws that are given as `low` and `high`."""


class ListResult(NamedTuple):
    """One list's result. Shares are percentages. From `mean` on, all are None without draws."""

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


class _DrawSummary(NamedTuple):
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
    label: str
    current_label: str | None


class VoteCoverage(NamedTuple):
    """The part of the nation whose votes count under a plan."""

    instance: Instance
    regions: Sequence[str]
    """Empty for the whole nation."""
    unassigned: frozenset[str]
    """The units there that no district holds."""

    @classmethod
    def of(cls, rescored: RescoredPlan) -> VoteCoverage:
        """Find the regions that a plan answers for, and the units that it leaves out."""
        instance = rescored.scorer.instance
        is_regional = rescored.region or rescored.stored.is_partial
        regions = rescored.regions if is_regional else list(instance.regions)
        units = frozenset(unit.id for region in regions for unit in instance.regions[region])
        is_national = len(regions) == len(instance.regions)
        unassigned = units.difference(rescored.plan.assignment)
        return cls(instance, [] if is_national else regions, unassigned)


@dataclass(frozen=True)
class Simulation:
    """The outcome of an election on a plan, and on the plan that it is set against."""

    plan: StoredPlan
    other: StoredPlan | None
    """The plan that has the `current_seats`."""
    system: ElectoralSystem
    variation: VoteVariation
    swings: Mapping[str, float]
    """Under the lists' full names."""
    lists: list[ListResult]
    """The most votes first."""
    by_district: Callable[[], list[DistrictResult]]
    """Worked out on demand, as the UI simulates at each move of the cursor."""
    gallagher: float
    current_gallagher: float | None
    seats: int
    other_seats: int | None
    coverage: VoteCoverage
    without_votes: list[District]
    """The districts where nobody voted, whose seats stay empty."""
    threshold_waived: list[District]
    """The districts where no list reached the thresholds."""
    leaders: Mapping[str, str | None]
    """The list with the most votes, by district's label; None where lists tie."""


def simulate(
    election: Election, new: RescoredPlan, old: RescoredPlan | None, variation: VoteVariation
) -> Simulation:
    """Hold the election on both plans, which must cover the same regions."""
    result, before = election.hold(new.plan), election.hold(old.plan) if old else None
    order = np.argsort(-result.list_votes, kind="stable").tolist()
    lists = [_list_result(election.lists[at], at, result, before) for at in order]
    if variation.draws:
        drawn = [_summarise_draws(election, side.plan, variation) for side in (new, old) if side]
        lists = [
            _with_draws(row, *(side[at] for side in drawn))
            for row, at in zip(lists, order, strict=True)
        ]
    has_votes = result.votes.any(axis=1)
    admits_a_list = admitted_votes(result.votes, election.system, election.national).any(axis=1)
    return Simulation(
        plan=new.stored,
        other=old.stored if old else None,
        system=election.system,
        variation=variation,
        swings=election.swings,
        lists=lists,
        by_district=partial(_district_results, election.lists, order, new, result, old, before),
        gallagher=result.gallagher,
        current_gallagher=before.gallagher if before else None,
        seats=new.plan.seats,
        other_seats=old.plan.seats if old else None,
        coverage=VoteCoverage.of(new),
        without_votes=list(compress(new.plan.districts, np.asarray(~has_votes))),
        threshold_waived=list(compress(new.plan.districts, np.asarray(has_votes & ~admits_a_list))),
        leaders=_leaders(election.lists, new.plan, result.votes),
    )


def _leaders(names: Sequence[str], plan: Plan, votes: Counts) -> dict[str, str | None]:
    most = votes.max(axis=1, keepdims=True)
    is_clear = ((votes == most) & (most > 0)).sum(axis=1) == 1
    rows = zip(plan.labels, votes.argmax(axis=1).tolist(), is_clear.tolist(), strict=True)
    return {label: names[at] if clear else None for label, at, clear in rows}


def _district_results(
    names: Sequence[str],
    order: list[int],
    new: RescoredPlan,
    result: ElectionResult,
    old: RescoredPlan | None,
    before: ElectionResult | None,
) -> list[DistrictResult]:
    counterparts = _counterparts(new, old, before.seats) if old and before else {}
    districts = []
    for row, label in enumerate(new.plan.labels):
        region = new.scorer.instance.largest(new.plan.districts[row].units).region
        votes, seats = result.votes[row].tolist(), result.seats[row].tolist()
        other, other_seats = counterparts.get(label, (None, [None] * len(order)))
        number, was = new.numbers[label], old.numbers[other] if old and other else None
        districts += [
            DistrictResult(
                number, region, names[at], votes[at], seats[at], was, other_seats[at], label, other
            )
            for at in order
        ]
    return districts


def _list_result(
    name: str, at: int, result: ElectionResult, before: ElectionResult | None
) -> ListResult:
    votes, seats = result.list_votes, result.list_seats
    vote_share, seat_share = float(percentages(votes)[at]), float(percentages(seats)[at])
    current = int(before.list_seats[at]) if before else None
    bonus = seat_share - vote_share
    return ListResult(name, int(votes[at]), int(seats[at]), vote_share, seat_share, bonus, current)


def _summarise_draws(
    election: Election, plan: Plan, variation: VoteVariation
) -> list[_DrawSummary]:
    summaries = []
    for seats in election.draws(plan, variation).T:
        low, high = map(int, np.percentile(seats, PERCENTILES, method="inverted_cdf"))
        chance = 100 * int((2 * seats > plan.seats).sum()) / len(seats)
        summaries.append(_DrawSummary(float(seats.mean()), low, high, chance))
    return summaries


def _with_draws(
    result: ListResult, drawn: _DrawSummary, current: _DrawSummary | None = None
) -> ListResult:
    result = result._replace(**drawn._asdict())
    if not current:
        return result
    return result._replace(
        current_mean=current.mean, current_majority_chance=current.majority_chance
    )


def _counterparts(
    new: RescoredPlan, old: RescoredPlan, old_seats: Counts
) -> dict[str, tuple[str, list[int | None]]]:
    """Give the label and the seats by list of each district's counterpart, where it has one."""
    won = dict(zip(old.plan.labels, old_seats.tolist(), strict=True))
    matched = matched_districts(new.scorer.instance, new.plan, old.plan)
    return {label: (other, won[other]) for label, other in matched.items()}
