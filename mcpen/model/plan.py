"""Districts, and the plans that they make up."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from mcpen.model.instance import Instance
from mcpen.model.rules import RegionQuota

_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,8}")


class District(NamedTuple):
    """A set of units with its label and seats."""

    label: str
    """Its number from 1, or a reference plan's name for it; once labelled, what people read."""
    units: frozenset[str]
    seats: int


@dataclass(frozen=True, slots=True)
class Plan:
    """Districts with their seats, for a region or for the nation."""

    districts: tuple[District, ...]

    @classmethod
    def joined(cls, instance: Instance, parts: Iterable[Plan]) -> Plan:
        """Join plans into one, with its districts numbered by region, then by largest unit."""
        districts = [district for part in parts for district in part.districts]
        districts.sort(key=lambda district: district_order(instance, district.units))
        return cls(tuple(d._replace(label=str(n)) for n, d in enumerate(districts, 1)))

    @property
    def seats(self) -> int:
        return sum(district.seats for district in self.districts)

    @property
    def quota(self) -> RegionQuota:
        """The plan's number of districts and of seats."""
        return RegionQuota(len(self.districts), self.seats)

    @property
    def labels(self) -> list[str]:
        return [district.label for district in self.districts]

    def relabelled(self, labels: Iterable[str]) -> Plan:
        """Give the districts these labels, in order."""
        pairs = zip(self.districts, labels, strict=True)
        return Plan(tuple(District(label, d.units, d.seats) for d, label in pairs))

    @property
    def is_numbered(self) -> bool:
        """Whether every label is a plain number, which loses nothing as an integer."""
        return all(_PLAIN_NUMBER.fullmatch(district.label) for district in self.districts)

    @property
    def numbers(self) -> list[int | str]:
        """Each district as the column `district` gives it: a number, if all of them are."""
        return [int(label) for label in self.labels] if self.is_numbered else [*self.labels]

    @property
    def assignment(self) -> dict[str, str]:
        """The label of each unit's district."""
        return {unit: district.label for district in self.districts for unit in district.units}

    @property
    def fingerprint(self) -> str:
        """A hash of the districts and their seats, whatever their labels and order."""
        return fingerprint_of((units_digest(d.units), d.seats) for d in self.districts)


Numbers = Mapping[str, int | str]
"""For each label of a labelled plan, the district's value in the column `district`."""


@dataclass(frozen=True)
class Proposal:
    """A plan from outside, as its file has it: seats may be missing, and rules broken."""

    units: dict[str, frozenset[str]]
    """The units under each district label, in the order to show them."""
    seats: dict[str, int] | None


def fingerprint_of(districts: Iterable[tuple[str, int]]) -> str:
    """Hash a plan from each district's digest and seats, in any order."""
    parts = sorted([f"{digest}:{seats}" for digest, seats in districts])
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]


@lru_cache(maxsize=1 << 14)
def units_digest(units: frozenset[str]) -> str:
    """Hash a district's units."""
    return sorted_ids_digest(sorted(units))


def sorted_ids_digest(unit_ids: list[str]) -> str:
    """Hash a district's units, given their ids in sorted order."""
    return hashlib.sha256(json.dumps(unit_ids).encode()).hexdigest()[:32]


def district_order(instance: Instance, units: frozenset[str]) -> tuple[int, tuple[int, str]]:
    """Give the key that sorts districts as they are numbered."""
    largest = instance.largest(units)
    return instance.region_numbers[largest.region], largest.size_order
