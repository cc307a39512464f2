"""What kept districts and areas that stay whole leave of a region's districts and seats."""

from collections import Counter

from mcpen.model.instance import Instance
from mcpen.model.rules import RegionQuota
from mcpen.model.seats import Nation


def kept_quota(instance: Instance, *regions: str) -> RegionQuota:
    """Count the kept districts of these regions, or else of the nation, and their seats."""
    seats = [
        d.seats for d in instance.kept_districts.values() if not regions or d.region in regions
    ]
    return RegionQuota(len(seats), sum(seats))


def kept_mal(instance: Instance, region: str, nation: Nation) -> int:
    """Add up the absolute gaps of a region's kept districts."""
    kept = (district for district in instance.kept_districts.values() if district.region == region)
    return sum(abs(nation.gap(instance.people(units), seats)) for units, seats, _ in kept)


def district_limits(instance: Instance, region: str) -> tuple[int, int]:
    """Give the fewest and the most districts that a region can have, its pairs aside.

    Beside its kept districts, each zone needs one, and each area or other unit can make one.
    """
    if not instance.keeps_anything:
        return 1, len(instance.regions[region])
    kept = kept_quota(instance, region).districts
    return kept + len(instance.zones[region]), kept + len(block_people(instance, region))


def block_people(instance: Instance, region: str) -> list[int]:
    """Count the people of each whole area and each other unit, outside the kept districts."""
    people: Counter[tuple[str | None, str | None]] = Counter()
    for unit in instance.regions[region]:
        if unit.kept_district is None:
            people[unit.whole_area, None if unit.whole_area else unit.id] += unit.population
    return list(people.values())
