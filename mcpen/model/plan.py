"""Districts, and the plans that they make up."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from mcpen.model.instance import Instance


class District(NamedTuple):
    label: str
    """Its number from 1, or the label that a reference plan gave it."""
    units: frozenset[str]
    seats: int


@dataclass(frozen=True, slots=True)
class Plan:
    """Districts with their seats, for a region or for the nation."""

    districts: tuple[District, ...]

    @classmethod
    def numbered(cls, instance: Instance, districts: Iterable[tuple[frozenset[str], int]]) -> Plan:
        """Number (units, seats) pairs from 1: by region, then by largest unit."""
        order = sorted(districts, key=lambda district: district_order(instance, district[0]))
        return cls(tuple(District(str(n), *district) for n, district in enumerate(order, 1)))

    @property
    def seats(self) -> int:
        return sum(district.seats for district in self.districts)

    @property
    def assignment(self) -> dict[str, str]:
        """The label of each unit's district."""
        return {unit: district.label for district in self.districts for unit in district.units}

    @property
    def fingerprint(self) -> str:
        """A hash of the districts and their seats, whatever their labels and order."""
        parts = sorted(f"{units_digest(d.units)}:{d.seats}" for d in self.districts)
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Proposal:
    """A plan from outside, as its file has it: seats may be missing, and rules broken."""

    units: dict[str, frozenset[str]]
    """The units under each district label, in the order to show them."""
    seats: dict[str, int] | None


@lru_cache(maxsize=1 << 14)
def units_digest(units: frozenset[str]) -> str:
    return hashlib.sha256(json.dumps(sorted(units)).encode()).hexdigest()[:32]


def district_order(instance: Instance, units: frozenset[str]) -> tuple[int, tuple[int, str]]:
    """Sorts districts as they are numbered."""
    largest = instance.largest_first(units)[0]
    return list(instance.regions).index(largest.region), largest.size_order
