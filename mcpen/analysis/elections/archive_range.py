"""An election on every stored plan, and where one plan falls among them."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from mcpen.analysis.elections.counting import Counts
from mcpen.analysis.elections.election import Election
from mcpen.analysis.elections.simulation import NO_FORECAST, coverage_notes, swing_notes
from mcpen.analysis.elections.system import System
from mcpen.errors import NoAnswerError
from mcpen.query.language.binding import BoundQuery
from mcpen.query.names import RescoredPlan
from mcpen.query.scope import Scope
from mcpen.query.stored.compiler import Compiled
from mcpen.store.records import StoredPlan

NO_SAMPLE = (
    "An archive is not a random sample of plans: it holds those that do well on the run's "
    "criteria. A plan outside its range differs from them, which is no proof of bias."
)


class ListRange(NamedTuple):
    """`seats` are the given plan's. The last three count the stored plans against that."""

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
class Audit:
    plan: StoredPlan | None
    system: System
    plans: int
    lists: list[ListRange]
    """The most votes first."""
    notes: list[str]


def audit(election: Election, scope: Scope, given: RescoredPlan | None) -> Audit:
    stored = _seats_by_plan(election, scope)
    instance = scope.database.instance(scope.run)
    units = instance.regions[scope.region] if scope.region else instance.units
    votes = election.of_units([unit.id for unit in units]).sum(axis=0)
    own = election.hold(given.layout).list_seats.tolist() if given else None
    notes, seats = [], scope.archive.seats if scope.archive else scope.run.seats
    scale = Fraction(seats, given.layout.seats if given else seats)
    lists = [
        _range(election.lists[at], int(votes[at]), stored[:, at], own[at] if own else None, scale)
        for at in np.argsort(-votes, kind="stable")
    ]
    if given and given.layout.seats != seats:
        notes.append(
            f"{given.stored.title} has {given.layout.seats} seats here and the stored plans have "
            f"{seats}, so it is placed among them by shares of the seats."
        )
    notes += coverage_notes(given) if given else []
    notes += [*swing_notes(election), NO_SAMPLE, NO_FORECAST]
    return Audit(given.stored if given else None, election.system, len(stored), lists, notes)


def _range(name: str, votes: int, stored: Counts, own: int | None, scale: Fraction) -> ListRange:
    """`scale` is the stored plans' total of seats over the given plan's."""
    low, median, high = map(int, np.percentile(stored, (0, 50, 100), method="inverted_cdf"))
    if own is None:
        return ListRange(name, votes, None, low, median, high, None, None, None)
    lead = stored * scale.denominator - own * scale.numerator
    fewer, more = int((lead < 0).sum()), int((lead > 0).sum())
    return ListRange(name, votes, own, low, median, high, fewer, len(stored) - fewer - more, more)


def _seats_by_plan(election: Election, scope: Scope) -> Counts:
    """Plans share most of their districts, so each is counted once for each number of seats."""
    compiled = Compiled(BoundQuery(scope))
    chosen = "FROM plan_districts WHERE plan_id IN (SELECT plan_id FROM stored)"
    # One statement, so that a run that is saving cannot change the plans between the two halves.
    rows = _table(
        compiled,
        f"SELECT plan_id, district_id, seats, 0 {chosen} UNION ALL "
        "SELECT 0, district_id, first_key, last_key FROM district_spans "
        f"WHERE district_id IN (SELECT district_id {chosen})",
    )
    members, spans = rows[rows[:, 0] > 0], rows[rows[:, 0] == 0, 1:]
    if not len(members):
        raise NoAnswerError(
            f"Run {scope.run.run_id} has no plans for {scope.archive or 'the whole nation'}.",
            "Choose a region with --region, or another run with --run.",
        )
    districts, votes = _district_votes(election, scope, spans)
    contests, contest_of = np.unique(members[:, 1:3], axis=0, return_inverse=True)
    won = election.count(votes[np.searchsorted(districts, contests[:, 0])], contests[:, 1])
    return _sums(members[:, 0], won[contest_of.reshape(-1)])[1]


def _district_votes(election: Election, scope: Scope, spans: Counts) -> tuple[Counts, Counts]:
    """A span's votes are the difference of two running totals."""
    keys = scope.database.unit_keys(scope.run)
    in_order = sorted(keys, key=keys.__getitem__)
    counts, positions = election.of_units(in_order), sorted(keys.values())
    running = np.concatenate([np.zeros_like(counts[:1]), counts.cumsum(axis=0)])
    first, last = np.searchsorted(positions, spans[:, 1:]).T
    return _sums(spans[:, 0], running[last + 1] - running[first])


def _sums(keys: Counts, rows: Counts) -> tuple[Counts, Counts]:
    """The distinct keys in order, and the sum of the rows of each."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return distinct, np.add.reduceat(rows[order], starts)


def _table(compiled: Compiled, select: str) -> Counts:
    return np.fromiter(chain.from_iterable(compiled.rows(select)), np.int64).reshape(-1, 4)
