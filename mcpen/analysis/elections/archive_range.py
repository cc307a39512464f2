"""An election on every stored plan, and where one plan falls among them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcpen.analysis.elections.counting import Counts
from mcpen.analysis.elections.election import Election
from mcpen.analysis.elections.simulation import VoteCoverage
from mcpen.model.voting import ElectoralSystem
from mcpen.query.language.binding import BoundQuery
from mcpen.query.rescoring import RescoredPlan
from mcpen.query.scope import Scope
from mcpen.query.stored.search import StoredSearch
from mcpen.store.records import StoredPlan


class ListRange(NamedTuple):
    """One list's seats over the stored plans.

    `seats` are those under the given plan. The last three count the stored plans against that.
    """

    list: str
    votes: int
    seats: int | None
    fewest: int
    median: int
    most: int
    fewer: int | None
    same: int | None
    more: int | None


@dataclass(frozen=True)
class ArchiveRange:
    """Each list's range of seats over the plans of one archive, or the stored national plans."""

    system: ElectoralSystem
    swings: Mapping[str, float]
    plans: int
    seats: int
    """Of each stored plan."""
    lists: list[ListRange]
    """The most votes first."""
    plan: StoredPlan | None
    """The plan that is placed among the stored ones. Without it, the fields below are None."""
    plan_seats: int | None
    coverage: VoteCoverage | None


def archive_range(election: Election, scope: Scope, given: RescoredPlan | None) -> ArchiveRange:
    """Hold the election on each plan of the scope, and place the given plan among them."""
    stored = _seats_by_plan(election, scope)
    instance = scope.database.instance(scope.run)
    units = instance.regions[scope.region] if scope.region else instance.units
    votes = election.unit_votes([unit.id for unit in units]).sum(axis=0)
    won = election.hold(given.plan).list_seats.tolist() if given else None
    seats = scope.archive.seats if scope.archive else scope.run.seats
    scale = Fraction(seats, given.plan.seats if given else seats)
    lists = [
        _range(election.lists[at], int(votes[at]), stored[:, at], won[at] if won else None, scale)
        for at in np.argsort(-votes, kind="stable")
    ]
    return ArchiveRange(
        system=election.system,
        swings=election.swings,
        plans=len(stored),
        seats=seats,
        lists=lists,
        plan=given.stored if given else None,
        plan_seats=given.plan.seats if given else None,
        coverage=VoteCoverage.of(given) if given else None,
    )


def _range(name: str, votes: int, stored: Counts, won: int | None, scale: Fraction) -> ListRange:
    """Sum up one list. `scale` is the stored plans' total of seats over the given plan's."""
    low, median, high = map(int, np.percentile(stored, (0, 50, 100), method="inverted_cdf"))
    if won is None:
        return ListRange(name, votes, None, low, median, high, None, None, None)
    lead = stored * scale.denominator - won * scale.numerator
    fewer, more = int((lead < 0).sum()), int((lead > 0).sum())
    return ListRange(name, votes, won, low, median, high, fewer, len(stored) - fewer - more, more)


def _seats_by_plan(election: Election, scope: Scope) -> Counts:
    """Count each list's seats, with a row for each stored plan."""
    with scope.database.snapshot():  # A run that is still searching may replace its plans.
        plan_ids = StoredSearch(BoundQuery(scope)).ranked_ids()
        members, spans = scope.database.district_arrays(plan_ids)
    districts, votes = _district_votes(election, scope, spans)
    # Plans share most of their districts, so each is counted once for each number of seats.
    contests, contest_of = np.unique(members[:, 1:3], axis=0, return_inverse=True)
    won = election.count(votes[np.searchsorted(districts, contests[:, 0])], contests[:, 1])
    return _sum_by_key(members[:, 0], won[contest_of.reshape(-1)])[1]


def _district_votes(election: Election, scope: Scope, spans: Counts) -> tuple[Counts, Counts]:
    """Give the districts' ids and votes. A span's votes are the difference of two running sums."""
    keys = scope.database.unit_keys(scope.run)
    in_order = sorted(keys, key=keys.__getitem__)
    counts, positions = election.unit_votes(in_order), sorted(keys.values())
    running = np.concatenate([np.zeros_like(counts[:1]), counts.cumsum(axis=0)])
    first, last = np.searchsorted(positions, spans[:, 1:]).T
    return _sum_by_key(spans[:, 0], running[last + 1] - running[first])


def _sum_by_key(keys: Counts, rows: Counts) -> tuple[Counts, Counts]:
    """Give the distinct keys in order, and the sum of the rows of each."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return distinct, np.add.reduceat(rows[order], starts)
