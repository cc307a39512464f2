"""What kept districts and areas that stay whole leave of a region's districts and seats."""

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
    units = instance.regions[region]
    if not instance.keeps_anything:
        return 1, len(units)
    kept = kept_quota(instance, region).districts
    blocks = {
        (u.whole_area, None if u.whole_area else u.id) for u in units if u.kept_district is None
    }
    return kept + len(instance.zones[region]), kept + len(blocks)
