"""Phase I in a region with kept districts, which add a fixed cost to that of the other units."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mcpen.model.kept import kept_mal, kept_quota
from mcpen.solver.phase1.grouping import Grouping
from mcpen.solver.region import Region


def beside_kept(region: Region, bound: int, group: Callable[[Region, int], Grouping]) -> Grouping:
    """Group a region of a merged instance, with `group` for the units that are not kept."""
    instance, name = region.instance, region.name
    kept = kept_quota(instance, name)
    if not kept.districts:
        return group(region, bound)
    free, cost = region.quota.less(kept), kept_mal(instance, name, region.nation)
    is_kept = np.array([bool(unit.kept_seats) for unit in region.units])
    labels = np.empty(len(is_kept), np.int16)
    labels[is_kept] = range(free.districts, region.quota.districts)
    if not free.districts:
        return Grouping(labels, cost, cost)
    # The kept districts leave the region but not the nation, against which gaps are measured.
    units = tuple(replace(u, region=f"not {name}") if u.kept_seats else u for u in instance.units)
    found = group(
        replace(region, instance=replace(instance, units=units), quota=free), bound - cost
    )
    labels[~is_kept] = found.labels
    return Grouping(labels, found.cost + cost, found.bound + cost)
