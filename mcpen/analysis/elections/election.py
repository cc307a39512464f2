"""One set of votes under one system, ready to be held on any plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mcpen.analysis.elections.counting import Counts, count_seats, gallagher
from mcpen.errors import InputError
from mcpen.model.plan import Plan
from mcpen.model.votes import Votes
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.support.text import fold, listed, matches, suggestion

_CELLS_AT_ONCE = 1_000_000


class ElectionResult(NamedTuple):
    """Votes and seats, with a row for each district and a column for each list."""

    votes: Counts
    seats: Counts

    @property
    def list_votes(self) -> Counts:
        return np.asarray(self.votes.sum(axis=0))

    @property
    def list_seats(self) -> Counts:
        return np.asarray(self.seats.sum(axis=0))

    @property
    def gallagher(self) -> float:
        return gallagher(self.list_votes, self.list_seats)


class Election:
    """The votes of every unit, after any swings, and the system that counts them."""

    def __init__(self, votes: Votes, system: ElectoralSystem, swings: Mapping[str, float]) -> None:
        self.lists, self.system = votes.lists, system
        self.swings = _by_list(swings, votes.lists)
        self._row = {unit_id: row for row, unit_id in enumerate(votes.counts)}
        points = [self.swings.get(name) for name in votes.lists]
        self._counts = _swung(np.array(list(votes.counts.values()), np.int64), points)
        self.national: Counts = self._counts.sum(axis=0)

    def unit_votes(self, unit_ids: Sequence[str]) -> Counts:
        """Give a row of votes for each of these units."""
        return self._counts[[self._row[unit_id] for unit_id in unit_ids]]

    def count(self, votes: Counts, seats: Counts) -> Counts:
        """Give out the seats of districts with these votes."""
        return count_seats(votes, seats, self.system, self.national)

    def hold(self, plan: Plan) -> ElectionResult:
        """Add up the votes in the plan's districts, and give out their seats."""
        votes = np.array([self.unit_votes(list(d.units)).sum(axis=0) for d in plan.districts])
        return ElectionResult(votes, self.count(votes, _seats(plan)))

    def draws(self, plan: Plan, variation: VoteVariation) -> Counts:
        """Count each list's seats under random swings, with a row for each draw.

        A draw multiplies each list's votes by one log-normal factor for the nation, and by
        another for each district. The national ones are the same whatever the plan.
        """
        return np.concatenate(list(self._batches(plan, variation)))

    def _batches(self, plan: Plan, variation: VoteVariation) -> Iterator[Counts]:
        votes, _ = self.hold(plan)
        nation, local = np.random.default_rng(variation.seed).spawn(2)
        size = max(1, _CELLS_AT_ONCE // votes.size)
        for start in range(0, variation.draws, size):
            count = min(size, variation.draws - start)
            shared = nation.lognormal(0, variation.national_spread / 100, (count, 1, len(votes.T)))
            by_district = local.lognormal(0, variation.local_spread / 100, (count, *votes.shape))
            drawn = np.rint(votes * shared * by_district).astype(np.int64)
            elsewhere = np.rint((self.national - votes.sum(axis=0)) * shared).astype(np.int64)
            national = drawn.sum(axis=1, keepdims=True) + elsewhere
            yield count_seats(drawn, _seats(plan), self.system, national).sum(axis=1)


def _seats(plan: Plan) -> Counts:
    return np.array([district.seats for district in plan.districts], np.int64)


def _by_list(swings: Mapping[str, float], lists: Sequence[str]) -> dict[str, float]:
    """Key swings by the lists' full names. Any part of a name that no other has will do."""
    found: dict[str, float] = {}
    for name, points in swings.items():
        meant = matches(name, lists) or [full for full in lists if fold(name) in fold(full)]
        if len(meant) != 1:
            raise InputError(
                f"'{name}' could be {listed(meant)}."
                if meant
                else f"No list '{name}'{suggestion(name, lists)}",
                f"The lists are {listed(lists, most=30)}.",
            )
        if meant[0] in found:
            raise InputError(f"--swing names {meant[0]} twice.", "Give each list one swing.")
        found[meant[0]] = points
    return found


def _swung(counts: Counts, points: Sequence[float | None]) -> Counts:
    """Add points to some lists' share of each unit where they have votes.

    The other lists make up the difference in proportion to their votes, so turnout stays the same
    but for rounding.
    """
    named = np.array([swing is not None for swing in points])
    if not named.any():
        return counts
    totals = counts.sum(axis=1, keepdims=True)
    shifted = counts + totals * np.array([swing or 0 for swing in points]) / 100
    movers, others = np.where(named & (counts > 0), shifted.clip(min=0), 0), counts * ~named
    taken, before = movers.sum(axis=1, keepdims=True), others.sum(axis=1, keepdims=True)
    rest = np.where(before > 0, (totals - taken).clip(min=0), 0)
    movers = movers * (totals - rest) / np.where(taken > 0, taken, 1)
    return np.asarray(np.rint(movers + others * rest / np.maximum(1, before)), np.int64)
