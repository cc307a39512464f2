"""The districts and seats that each region may have in a legal plan of the nation."""

import math
from collections.abc import Iterator, Mapping, Sequence

from mcpen.model.instance import Instance
from mcpen.model.kept import district_limits, kept_quota
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.seats import Nation


def possible_quotas(
    instance: Instance, rules: Rules, fixed: Mapping[str, RegionQuota], highest_mal: float
) -> Iterator[tuple[str, RegionQuota]]:
    """Yield every quota of an allocation that may have a MAL within so many ticks.

    A region costs at least its own gap, so it can only stray as far as the others leave room for.
    """
    nation = Nation(instance.population, rules.seats)
    people = {name: sum(u.population for u in units) for name, units in instance.regions.items()}
    least = {
        name: abs(nation.gap(count, fixed[name].seats))
        if name in fixed
        else _least_gap(nation, rules, count)
        for name, count in people.items()
    }
    slack = min(highest_mal, 2 * nation.people * nation.seats) - sum(least.values())
    for name, counts in district_counts(instance, rules, fixed).items():
        unseated, room = nation.gap(people[name], 0), math.floor(least[name] + slack)
        first, last = -((room - unseated) // nation.people), (room + unseated) // nation.people
        kept, all_kept = kept_quota(instance, name), kept_quota(instance)
        for districts in counts:
            allowed = rules.regional_seats(districts, kept, all_kept)
            for seats in range(max(first, allowed.start), min(last + 1, allowed.stop)):
                if name not in fixed or seats == fixed[name].seats:
                    yield name, RegionQuota(districts, seats)


def district_counts(
    instance: Instance, rules: Rules, fixed: Mapping[str, RegionQuota]
) -> dict[str, range]:
    """Give the numbers of districts that each region can have."""
    limits = {
        name: (fixed[name].districts,) * 2 if name in fixed else district_limits(instance, name)
        for name in instance.regions
    }
    spare = rules.districts - sum(fewest for fewest, _ in limits.values())
    room = sum(most for _, most in limits.values()) - rules.districts
    return {
        name: range(max(fewest, most - room), min(most, fewest + spare) + 1)
        for name, (fewest, most) in limits.items()
    }


def with_fewest_seats(
    instance: Instance, rules: Rules, districts: int, *regions: str
) -> RegionQuota:
    """Give so many districts of these regions, or else of the nation, the fewest seats."""
    return RegionQuota(districts, rules.seat_range(districts, kept_quota(instance, *regions)).start)


def network_size(quotas: Sequence[tuple[str, RegionQuota]], total: RegionQuota) -> int:
    """Bound the edges of the network that adds up these quotas, one region at a time."""
    by_region: dict[str, list[RegionQuota]] = {}
    for region, quota in quotas:
        by_region.setdefault(region, []).append(quota)
    sums = []
    for at in (0, 1):
        fewest, most = (
            sum(end(q[at] for q in qs) for qs in by_region.values()) for end in (min, max)
        )
        sums.append(1 + max(0, min(total[at] - fewest, most - total[at])))
    seats_follow_districts = len({quota.seats / quota.districts for _, quota in quotas}) == 1
    return len(quotas) * sums[0] * (1 if seats_follow_districts else sums[1])


def _least_gap(nation: Nation, rules: Rules, people: int) -> int:
    fair = people * nation.seats // nation.people
    return min(abs(nation.gap(people, max(rules.min_seats, seats))) for seats in (fair, fair + 1))
