"""What a set of plans agrees on: the units that share a district, and the districts that recur."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model.instance import Instance, Unit
from mcpen.query.choice.region_plans import RegionPlans
from mcpen.query.national.measures import Floats, Ints

OFTEN = 0.75
"""The share of plans from which units are often together. Up to 1 less this, they rarely are."""
MIN_RECURRING = 0.01
"""The share of plans below which a district is not listed."""
_GROUPS_AT_ONCE = 256


class SettledRegion(NamedTuple):
    """One region's plans, in sum."""

    region: str
    plans: int
    """How many were counted. Every share in the region is of these."""
    settled: float
    """The mean of its units' values, weighted by their people."""


class SettledUnit(NamedTuple):
    """How far the plans agree on one unit's district."""

    unit_id: str
    unit: str
    region: str
    population: int
    settled: float
    """The share of its district's people in one plan who are still with it in another.

    Both are summed over every two plans. It is 1 where the unit always has the same people.
    """
    group: int
    """Units have the same number if every plan puts them in one district."""


class UnitPair(NamedTuple):
    """How often two units of a region share a district."""

    unit_id: str
    unit: str
    other_id: str
    other: str
    region: str
    plans: int
    share: float
    together: str
    """`always`, `often`, `sometimes`, `rarely` or `never`."""


class RecurringDistrict(NamedTuple):
    """A set of units that is a district in several plans."""

    region: str
    plans: int
    share: float
    population: int
    fewest_seats: int
    most_seats: int
    unit_ids: list[str]
    """The largest first."""
    units: list[str]


@dataclass(frozen=True)
class Settled:
    """What plans agree on. Each list has the regions in order, or else the highest share first."""

    regions: list[SettledRegion]
    units: list[SettledUnit]
    """By region, and the largest first."""
    pairs: list[UnitPair]
    """Neighbours; or one unit with each other of its region."""
    districts: list[RecurringDistrict]

    @cached_property
    def groups(self) -> list[list[SettledUnit]]:
        """List the sets of two or more units that are always together, the most people first."""
        groups: dict[int, list[SettledUnit]] = {}
        for unit in self.units:
            groups.setdefault(unit.group, []).append(unit)
        several = (group for group in groups.values() if len(group) > 1)
        return sorted(several, key=lambda group: -sum(unit.population for unit in group))


class RegionAgreement:
    """The counts of how often the units of one region share a district."""

    def __init__(self, instance: Instance, plans: RegionPlans) -> None:
        self.instance, self.plans = instance, plans
        self._uses = np.bincount(plans.districts).astype(np.float32)  # Exact up to 16 million.
        self._holders = _holders(plans)
        """For each piece, the districts that have it."""
        numbers: dict[bytes, int] = {}
        groups = np.array([numbers.setdefault(d.tobytes(), len(numbers)) for d in self._holders])
        self._piece_groups, self._group_pieces = groups, np.unique(groups, return_index=True)[1]
        self._people = np.bincount(groups, plans.people)
        self.group_of: dict[str, int] = {
            unit.id: group
            for unit, group in zip(plans.units, groups[plans.piece_of].tolist(), strict=True)
        }

    @property
    def group_count(self) -> int:
        return len(self._people)

    def measure(self, pairs: Sequence[tuple[str, str]]) -> tuple[dict[str, float], list[int]]:
        """Find how settled each unit is, and count the plans that join each of these pairs."""
        ends = np.array([[self.group_of[u] for u in pair] for pair in pairs], np.intp).reshape(
            -1, 2
        )
        settled, joined = np.ones(self.group_count), np.zeros(len(pairs), np.int64)
        for start in range(0, self.group_count, _GROUPS_AT_ONCE):
            stop = min(start + _GROUPS_AT_ONCE, self.group_count)
            together = self._together(np.arange(start, stop))
            once, twice = together @ self._people * len(self.plans), together**2 @ self._people
            np.divide(twice, once, out=settled[start:stop], where=once > 0)
            here = (start <= ends[:, 0]) & (ends[:, 0] < stop)
            joined[here] = together[ends[here, 0] - start, ends[here, 1]]
        return {u: float(settled[group]) for u, group in self.group_of.items()}, joined.tolist()

    def _together(self, groups: Ints) -> Floats:
        """Count the plans that join each of these groups with each group there is."""
        plans = self.plans
        districts = np.unique(
            np.concatenate([self._holders[p] for p in self._group_pieces[groups]])
        )
        entries = plans.entries_of(districts)
        members = self._piece_groups[plans.pieces[entries]]
        is_near = np.bincount(members, minlength=self.group_count) > 0
        columns = is_near.cumsum() - 1
        holds: NDArray[np.float32] = np.zeros((len(districts), columns[-1] + 1), np.float32)
        holds[districts.searchsorted(plans.owners[entries]), columns[members]] = 1
        together = np.zeros((len(groups), self.group_count))
        together[:, is_near] = (holds[:, columns[groups]].T * self._uses[districts]) @ holds
        return together

    def recurring(self) -> Iterator[RecurringDistrict]:
        """List the districts that enough of the plans have."""
        plans, total = self.plans, len(self.plans)
        least = max(min(2, total), MIN_RECURRING * total)
        for district in np.flatnonzero(self._uses >= least).tolist():
            pieces = plans.pieces[plans.entries_of(np.array([district]))]
            inside = np.flatnonzero(np.isin(plans.piece_of, pieces))
            units = self.instance.largest_first(plans.units[at].id for at in inside)
            seats = plans.seats[plans.districts == district]
            yield RecurringDistrict(
                plans.region,
                len(seats),
                len(seats) / total,
                sum(unit.population for unit in units),
                int(seats.min()),
                int(seats.max()),
                [unit.id for unit in units],
                [unit.name for unit in units],
            )


def _holders(plans: RegionPlans) -> list[Ints]:
    order = np.argsort(plans.pieces, kind="stable")
    return np.split(plans.owners[order], np.bincount(plans.pieces).cumsum()[:-1])


def find_settled(
    instance: Instance, regions: Sequence[RegionPlans], unit: Unit | None = None
) -> Settled:
    """Find what each region's plans agree on. With a unit, only in its region, and about it."""
    result, earlier_groups = Settled([], [], [], []), 0
    for plans in (plans for plans in regions if not unit or unit.region == plans.region):
        agreement = RegionAgreement(instance, plans)
        units = instance.largest_first(member.id for member in plans.units)
        pairs = _pairs_to_count(instance, plans.region, unit)
        settled, joined = agreement.measure([(a.id, b.id) for a, b in pairs])
        numbers: dict[int, int] = {}
        for member in units:
            group = numbers.setdefault(
                agreement.group_of[member.id], earlier_groups + len(numbers) + 1
            )
            values = member.population, settled[member.id], group
            result.units.append(SettledUnit(member.id, member.name, plans.region, *values))
        earlier_groups += len(numbers)
        people = sum(member.population for member in units)
        mean = sum(u.population * settled[u.id] for u in units) / people if people else 1.0
        result.regions.append(SettledRegion(plans.region, len(plans), mean))
        for (a, b), count in zip(pairs, joined, strict=True):
            counts = count, count / len(plans), _how_often(count / len(plans))
            result.pairs.append(UnitPair(a.id, a.name, b.id, b.name, plans.region, *counts))
        result.districts.extend(
            d for d in agreement.recurring() if not unit or unit.id in d.unit_ids
        )
    result.pairs.sort(key=lambda pair: -pair.share)
    result.districts.sort(key=lambda d: (-d.share, -d.population, d.unit_ids))
    return result


def _pairs_to_count(instance: Instance, region: str, unit: Unit | None) -> list[tuple[Unit, Unit]]:
    """Pair the unit with each other one, or else all neighbours. The largest units come first."""
    if unit:
        others = instance.largest_first(u.id for u in instance.regions[region] if u.id != unit.id)
        return [(unit, other) for other in others]
    pairs = [instance.largest_first(border) for border in instance.inner_borders[region]]
    return [(a, b) for a, b in sorted(pairs, key=lambda pair: [u.size_order for u in pair[::-1]])]


def _how_often(share: float) -> str:
    if share in (0, 1):
        return "always" if share else "never"
    return "often" if share >= OFTEN else "rarely" if share <= 1 - OFTEN else "sometimes"
