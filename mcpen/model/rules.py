"""The rules on districts and seats, and their allocation to regions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.instance import Instance
from mcpen.support.text import counted, listed

MAX_DISTRICTS = 1_000
MAX_SEATS = 10_000
# Gaps are whole numbers held in doubles; percentages of them must stay below 2**53.
_MAX_PEOPLE_TIMES_SEATS = 2**53 // 200


class RegionQuota(NamedTuple):
    """A region's number of districts and of seats."""

    districts: int
    seats: int

    def __str__(self) -> str:
        return f"{self.districts}/{self.seats}"

    def less(self, other: RegionQuota) -> RegionQuota:
        """Take away another quota's districts and seats."""
        return RegionQuota(self.districts - other.districts, self.seats - other.seats)


NONE_KEPT = RegionQuota(0, 0)

Allocation = Mapping[str, RegionQuota]
"""Each region's quota."""

RegionKey = tuple[str, RegionQuota]
"""A region and one of its quotas."""


@dataclass(frozen=True)
class Rules:
    """The nation's districts and seats, and the fewest and most seats of a district."""

    districts: int
    seats: int
    min_seats: int
    max_seats: int

    @classmethod
    def of(
        cls,
        districts: int,
        seats: int | None = None,
        min_seats: int | None = None,
        max_seats: int | None = None,
    ) -> Rules:
        """Fill in what is not given: the fewest seats there can be, and no ceiling."""
        fewest = min_seats or 1
        total = seats or districts * fewest
        return cls(
            districts, total, fewest, max_seats or max(fewest, total - (districts - 1) * fewest)
        )

    def __str__(self) -> str:
        sizes = {self.min_seats, self.max_seats}
        each = " to ".join(map(str, sorted(sizes)))
        return (
            f"{counted(self.districts, 'district')}, {counted(self.seats, 'seat')}, "
            f"{each} a district"
        )

    @property
    def total(self) -> RegionQuota:
        """The nation's districts and seats, as a quota."""
        return RegionQuota(self.districts, self.seats)

    def seat_range(self, districts: int, kept: RegionQuota = NONE_KEPT) -> range:
        """Give the seats that so many districts can hold, if `kept` is among them."""
        if (free := districts - kept.districts) < 0:
            return range(0)
        return range(kept.seats + free * self.min_seats, kept.seats + free * self.max_seats + 1)

    def regional_seats(self, districts: int, kept: RegionQuota, all_kept: RegionQuota) -> range:
        """Give the seats that a region's districts can have, if the others are to hold the rest."""
        own = self.seat_range(districts, kept)
        if not (others := self.seat_range(self.districts - districts, all_kept.less(kept))):
            return others
        fewest, most = self.seats - others[-1], self.seats - others[0]
        return range(max(own.start, fewest), min(own.stop, most + 1))

    def misfit(self, quota: RegionQuota) -> str | None:
        """Explain why the quota's districts cannot hold its seats. Returns None if they can."""
        districts = counted(quota.districts, "district")
        ending = "s" if quota.districts == 1 else ""
        if (most := quota.districts * self.max_seats) < quota.seats:
            each = counted(self.max_seats, "seat")
            return f"{districts} of at most {each} hold{ending} {most}, not {quota.seats}"
        if (fewest := quota.districts * self.min_seats) > quota.seats:
            each = counted(self.min_seats, "seat")
            return f"{districts} of at least {each} need{ending} {fewest}, not {quota.seats}"
        return None


def check_rules(instance: Instance, rules: Rules) -> None:
    """Refuse rules that no plan can meet. On connected regions, all others can be met."""
    _check_size(instance, rules)
    if misfit := rules.misfit(rules.total):
        raise NoAnswerError(
            f"No plan can meet these rules: {misfit}.",
            "Change --districts, --seats, --min-seats or --max-seats.",
        )
    if rules.districts < len(instance.regions):
        raise NoAnswerError(
            f"No plan can meet these rules: {len(instance.regions)} regions need at least "
            f"{len(instance.regions)} districts, not {rules.districts}.",
            "Raise --districts, or let districts cross regions with --no-regions.",
        )
    if rules.districts > len(instance.units):
        raise NoAnswerError(
            f"No plan can meet these rules: {counted(len(instance.units), 'unit')} make at most "
            f"{counted(len(instance.units), 'district')}, not {rules.districts}.",
            "Lower --districts.",
        )


def _check_size(instance: Instance, rules: Rules) -> None:
    if rules.min_seats > rules.max_seats:
        raise InputError(
            f"A district cannot have at least {rules.min_seats} seats and at most "
            f"{rules.max_seats}.",
            "Lower --min-seats or raise --max-seats.",
        )
    if rules.districts > MAX_DISTRICTS or rules.seats > MAX_SEATS:
        raise InputError(
            f"mcpen draws at most {MAX_DISTRICTS:,} districts with {MAX_SEATS:,} seats, "
            f"not {rules.districts:,} with {rules.seats:,}.",
            "Lower --districts or --seats.",
        )
    if not 0 < instance.population * rules.seats <= _MAX_PEOPLE_TIMES_SEATS:
        raise InputError(
            f"{rules.seats:,} seats cannot be shared exactly among {instance.population:,} people.",
            "Check the population column, or name another with --population.",
        )


def check_allocation(instance: Instance, rules: Rules, allocation: Allocation) -> None:
    """Refuse a fixed allocation that no plan can meet."""
    advice = "Correct the allocation, or the rules."
    if missing := [region for region in instance.regions if region not in allocation]:
        raise InputError(f"The allocation leaves out {listed(missing)}.", "List every region.")
    for region, quota in allocation.items():
        units = len(instance.regions[region])
        if quota.districts > units:
            raise NoAnswerError(
                f"{region} has {counted(units, 'unit')}, too few for {quota.districts} districts.",
                advice,
            )
        if misfit := rules.misfit(quota):
            raise NoAnswerError(f"No plan can meet the allocation: in {region}, {misfit}.", advice)
    total = RegionQuota(*map(sum, zip(*allocation.values(), strict=True)))
    if total != rules.total:
        raise NoAnswerError(
            f"The allocation adds up to {total.districts} districts and {total.seats} seats, "
            f"but the rules ask for {rules.districts} and {rules.seats}.",
            advice,
        )
