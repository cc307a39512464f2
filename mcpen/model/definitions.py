"""The definition of each criterion, on one region and in ticks. The kernels are their fast twin."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from mcpen.model.district_stats import DistrictStats
from mcpen.model.instance import Border, Unit
from mcpen.model.seats import Nation


class RegionView(NamedTuple):
    """The part of a plan that counts in one region. The last three lists run in step."""

    nation: Nation
    assignment: Mapping[str, str]
    """Each unit's district in the whole plan, as a district may reach in from elsewhere."""
    units: Sequence[Unit]
    borders: Sequence[Border]
    districts: Sequence[DistrictStats]
    seats: Sequence[int]
    gaps: Sequence[int]


def mal(region: RegionView) -> int:
    """Add up the districts' absolute gaps."""
    return sum(abs(gap) for gap in region.gaps)


def mal_max(region: RegionView) -> int:
    """Find the largest absolute gap."""
    return max((abs(gap) for gap in region.gaps), default=0)


def d(region: RegionView) -> int:
    """Add up the districts' dispersions."""
    return sum(district.dispersion for district in region.districts)


def g(region: RegionView) -> int:
    """Add up the differences in people between the districts' largest units."""
    largest = [district.largest.population for district in region.districts]
    return sum(abs(a - b) for a, b in combinations(largest, 2))


def t(region: RegionView) -> int:
    """Add up the distances between each district's two largest units."""
    return sum(district.separation for district in region.districts)


def cut_edges(region: RegionView) -> int:
    """Count the region's borders that lie between two districts."""
    district = region.assignment
    return sum(
        district[a] != district[b] for a, b in region.borders if a in district and b in district
    )


def _signed_deviations(region: RegionView) -> list[float]:
    pairs = zip(region.gaps, region.seats, strict=True)
    return [100 * gap / (seats * region.nation.people) for gap, seats in pairs]


def deviation(region: RegionView) -> float:
    """Find the largest absolute deviation of people per seat."""
    return max(map(abs, _signed_deviations(region)), default=0.0)


def deviation_high(region: RegionView) -> float:
    """Find the highest signed deviation. A region with no district leaves the nation's alone."""
    return max(_signed_deviations(region), default=-math.inf)


def deviation_low(region: RegionView) -> float:
    """Find the lowest signed deviation. A region with no district leaves the nation's alone."""
    return min(_signed_deviations(region), default=math.inf)


def deviation_range(region: RegionView) -> float:
    """Take the lowest signed deviation from the highest."""
    return max(0.0, deviation_high(region) - deviation_low(region))


def splits(region: RegionView) -> int:
    """Count the districts that each subdivision touches, less one for each."""
    touched = {
        (unit.subdivision, region.assignment[unit.id])
        for unit in region.units
        if unit.subdivision is not None and unit.id in region.assignment
    }
    return len(touched) - len({subdivision for subdivision, _ in touched})


def moved(region: RegionView) -> int:
    """Count the people who leave their baseline district, with districts best matched."""
    from mcpen.model.matching import most_staying  # numpy is slow to import.

    if all(unit.baseline is None for unit in region.units):
        return 0
    people = sum(district.people for district in region.districts)
    return people - most_staying([district.baselines for district in region.districts])


def polsby_popper(region: RegionView) -> float:
    """Find the lowest Polsby-Popper score of any district."""
    return min((district.polsby_popper for district in region.districts), default=1.0)


def minority(region: RegionView) -> int:
    """Count the seats that the minority is sure of."""
    # The largest m with minority / base > m / (seats + 1), in whole numbers.
    return sum(
        (district.minority * (seats + 1) - 1) // district.minority_base
        for district, seats in zip(region.districts, region.seats, strict=True)
        if district.minority
    )
