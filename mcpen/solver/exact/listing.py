"""Listing the districts that a region's legal plans can have, within the ceilings on gaps."""

import math
from collections.abc import Iterable
from itertools import combinations

import networkx as nx
import numpy as np

from mcpen.model.criteria import (
    MOVED,
)
from mcpen.model.instance import Pair
from mcpen.model.subproblem import Subproblem
from mcpen.solver.exact.costs import Districts
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance, OutOfWorkError
from mcpen.solver.kernels.arrays import Ints
from mcpen.solver.kernels.exact import listing
from mcpen.solver.kernels.exact.bits import byte_table

_STEPS_PER_SET = 50
_BATCH = 1 << 16
_FEW_UNITS = 20
_COINS = np.random.default_rng(0).integers(2, size=(2_000, 128))
_DOUBT = 3
"""The estimate of a listing's length may be so many times too high."""


def list_districts(
    subproblem: Subproblem, with_seats: bool, work: Allowance, max_columns: float
) -> Districts:
    """List a superset of the possible districts, or raise OutOfWorkError if they are too many.

    Without seats each set comes once, with 0 seats.
    """
    units = len(subproblem.units)
    if units > MAX_UNITS:
        raise OutOfWorkError
    rules = _listing_rules(subproblem, with_seats)
    state, expected = _new_state(rules), _expected_sets(rules, work)
    masks, seats, count, visited = [], [], 0, 0
    while state.progress["depth"][0] >= 0:
        steps = work.next_slice() // _STEPS_PER_SET + 1
        visited += (steps := listing.list_districts(rules, state, steps))
        work.spend(_STEPS_PER_SET * steps)
        listed = int(state.progress["listed"][0])
        masks.append(state.masks[:listed].copy())
        seats.append(state.seats[:listed].copy())
        count += listed
        if count * max(1, expected / _DOUBT / max(visited, _BATCH)) > max_columns:
            raise OutOfWorkError
    return _with_kept_seats(Districts(subproblem, np.concatenate(masks), np.concatenate(seats)))


def _with_kept_seats(districts: Districts) -> Districts:
    """Drop the columns that give a kept district other seats than its own."""
    masks, seats = districts.masks, districts.seats
    for at, unit in enumerate(districts.units):
        if unit.kept_seats:
            fits = (masks >> at & 1 == 0) | (seats == 0) | (seats == unit.kept_seats)
            masks, seats = masks[fits], seats[fits]
    return Districts(districts.subproblem, masks, seats)


def _new_state(rules: listing.ListingRules) -> listing.ListingState:
    state = listing.ListingState(
        np.zeros(MAX_UNITS + 2, listing.GROWTH),
        np.zeros(1, listing.LISTING_PROGRESS),
        *np.empty((2, _BATCH + len(rules.windows)), np.int64),
    )
    state.stack["frontier"][0] = rules.region if len(rules.windows) else 0
    return state


def _expected_sets(rules: listing.ListingRules, work: Allowance) -> float:
    """Estimate the length of a listing, and raise OutOfWorkError if it is far too long."""
    affordable = _DOUBT * work.left / _STEPS_PER_SET
    if rules.region < 1 << _FEW_UNITS:
        return 0
    work.spend(_STEPS_PER_SET * _COINS.size // 4)
    expected = listing.estimate_sets(rules, _new_state(rules), _COINS, affordable)
    if expected > affordable:
        raise OutOfWorkError
    return expected


def windows_of(subproblem: Subproblem) -> Windows:
    """Work out what the subproblem's ceilings leave of the people that districts may have."""
    region = RegionMap(subproblem.instance, subproblem.rules, subproblem.region)
    return Windows.of(region, subproblem.quota, subproblem.ceilings)


def _windows(subproblem: Subproblem, with_seats: bool) -> tuple[Ints, Ints]:
    """Find the people that one district may have by its seats, and that a group of them may."""
    if not with_seats:
        anyone = np.array([[0, subproblem.instance.population, 0]], np.int64)
        return anyone, anyone[:, :2].copy()
    windows, groups = windows_of(subproblem), list[list[int]]()
    single = [(*windows.people(1, seats), seats) for seats in windows.seats()]
    for low, high in sorted(
        windows.people(districts, seats)
        for districts in range(1, subproblem.quota.districts)
        for seats in windows.seats(districts)
    ):
        if groups and low <= groups[-1][1]:
            groups[-1][1] = max(high, groups[-1][1])
        elif low <= high:
            groups.append([low, high])
    fitting = [window for window in single if window[0] <= window[1]]
    return np.array(fitting, np.int64).reshape(-1, 3), np.array(groups, np.int64).reshape(-1, 2)


def _movement(subproblem: Subproblem) -> tuple[list[int], list[int], int]:
    """Give the baseline's districts, the units' weights and the ceiling on what moves, if any."""
    for objective, highest in subproblem.ceilings.items():
        if objective.criterion == MOVED and not objective.is_reversed and highest < 2**62:
            origins: dict[str, int] = {}
            for at, unit in enumerate(subproblem.units):
                if (origin := objective.origin(unit)) is not None:
                    origins[origin] = origins.get(origin, 0) | 1 << at
            weights = [objective.weight(unit) for unit in subproblem.units]
            return list(origins.values()), weights, math.floor(max(-1, highest))
    return [], [], 0


def _all_together(pairs: Iterable[Pair]) -> Iterable[tuple[str, str]]:
    """Pair each unit with all that it must stay with, so that a set that lacks one ends early."""
    graph: nx.Graph[str] = nx.Graph([(a, b) for a, b, together in pairs if together])
    return (ends for group in nx.connected_components(graph) for ends in combinations(group, 2))


def _listing_rules(subproblem: Subproblem, with_seats: bool) -> listing.ListingRules:
    number = {unit.id: at for at, unit in enumerate(subproblem.units)}

    def relation(links: Iterable[tuple[str, str]]) -> Ints:
        related = [0] * len(number)
        for a, b in links:
            related[number[a]] |= 1 << number[b]
            related[number[b]] |= 1 << number[a]
        return byte_table(related, np.bitwise_or)

    pairs, (windows, group_windows) = subproblem.pairs, _windows(subproblem, with_seats)
    origins, weights, most_moved = _movement(subproblem)
    return listing.ListingRules(
        neighbours=relation(subproblem.instance.inner_borders[subproblem.region]),
        people=byte_table([unit.population for unit in subproblem.units]),
        together=relation(_all_together(pairs)),
        apart=relation((a, b) for a, b, together in pairs if not together),
        has_pairs=bool(pairs),
        region=(1 << len(number)) - 1,
        districts=subproblem.quota.districts,
        fewest_people=int(min(windows[:, 0], default=0)),
        most_people=int(max(windows[:, 1], default=0)),
        windows=windows,
        group_windows=group_windows,
        origins=np.array(origins, np.int64),
        weights=byte_table(weights),
        most_moved=most_moved,
    )
