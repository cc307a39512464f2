"""Finding, before any search, what makes kept districts and whole areas impossible."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.bounds import Bound
from mcpen.model.criteria import DEVIATION, MAL, MAL_MAX, Aggregation, Criterion
from mcpen.model.instance import Instance, KeptDistrict
from mcpen.model.kept import district_limits, kept_quota
from mcpen.model.pairs import merged
from mcpen.model.plan import District, Plan
from mcpen.model.quotas import district_counts
from mcpen.model.rules import Allocation, RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.model.seats import Nation
from mcpen.support.text import counted, listed

_KEEP_FEWER = "Keep fewer districts or areas"


def conflicts(instance: Instance, rules: Rules) -> list[InputError]:
    """Find what is kept but breaks another rule by itself, whatever the rest of the plan."""
    if not instance.keeps_anything:
        return []
    found = [
        InputError(f"District {label} cannot be kept: {reason}.", advice)
        for label, district in instance.kept_districts.items()
        for reason, advice in _district_conflicts(instance, rules, district)
    ]
    found = found or [
        InputError(f"The {name} cannot stay whole: {reason}.", advice)
        for name, units in instance.whole_areas.items()
        for reason, advice in _area_conflicts(instance, units)
    ]
    return found or [
        InputError(cause, "Drop the pair, or keep less.") for cause in _pair_conflicts(instance)
    ]


def _district_conflicts(
    instance: Instance, rules: Rules, district: KeptDistrict
) -> Iterator[tuple[str, str]]:
    units, advice = district.units, "Drop it from --keep-district"
    if len(regions := _regions(instance, units)) > 1:
        yield f"it lies in {listed(regions)}", f"{advice}, or give --no-regions."
    elif len(pieces := instance.pieces(units)) > 1:
        cut_off = instance.name_units(unit for piece in pieces[1:] for unit in piece)
        yield f"it is in {len(pieces)} pieces; cut off: {cut_off}", f"{advice}, or add a border."
    if misfit := _seats_misfit(rules, district.seats):
        yield misfit, f"{advice}, or change --min-seats or --max-seats."
    for name in sorted({instance.by_id[unit].whole_area or "" for unit in units} - {""}):
        if not instance.whole_areas[name] <= units:
            yield (
                f"it has only part of the {name}, which must stay whole",
                f"{advice}, or let that be split.",
            )
    for a, b, together in instance.pairs:
        if (a in units) + (b in units) == (1 if together else 2):
            rule = "together" if together else "apart"
            pair = f"{instance.by_id[a]} and {instance.by_id[b]}"
            yield f"{pair} must be {rule}", f"{advice}, or drop the pair."


def _seats_misfit(rules: Rules, seats: int) -> str | None:
    if rules.min_seats <= seats <= rules.max_seats:
        return None
    limit = f"least {rules.min_seats}" if seats < rules.min_seats else f"most {rules.max_seats}"
    return f"it has {counted(seats, 'seat')}, and the rules say at {limit}"


def _area_conflicts(instance: Instance, units: frozenset[str]) -> Iterator[tuple[str, str]]:
    advice = "Leave it out of --keep-whole"
    if len(regions := _regions(instance, units)) > 1:
        yield f"it lies in {listed(regions)}", f"{advice}, or give --no-regions."
    elif sum(not units.isdisjoint(zone) for zone in instance.zones[regions[0]]) > 1:
        yield f"{_kept(instance, regions[0])} cuts it apart", f"{advice}, or keep fewer districts."
    for a, b, together in instance.pairs:
        if not together and a in units and b in units:
            pair = f"{instance.by_id[a]} and {instance.by_id[b]}"
            yield f"{pair} must be apart", f"{advice}, or drop the pair."


def _pair_conflicts(instance: Instance) -> Iterator[str]:
    """Word the pairs that whole areas and kept districts rule out from afar."""
    representative = merged(instance).representative if instance.pairs else {}
    for a, b, together in instance.pairs:
        pair, region = f"{instance.by_id[a]} and {instance.by_id[b]}", instance.by_id[a].region
        if together and any((a in zone) != (b in zone) for zone in instance.zones[region]):
            yield f"{pair} must be together, but {_kept(instance, region)} cuts them apart."
        elif not together and representative[a] == representative[b]:
            joined = (u for u in instance.units if representative[u.id] == representative[a])
            areas = listed(sorted({unit.whole_area for unit in joined if unit.whole_area}))
            yield f"{pair} must be apart, but other pairs join them through the {areas}."


def _regions(instance: Instance, units: Collection[str]) -> list[str]:
    return sorted({instance.by_id[unit].region for unit in units})


def _kept(instance: Instance, region: str | None) -> str:
    """Name the kept districts of a region, or of the nation, as the subject of a sentence."""
    labels = [label for label, d in instance.kept_districts.items() if region in (None, d.region)]
    return f"keeping district{'s' if len(labels) > 1 else ''} {listed(labels)}"


def check_room(instance: Instance, rules: Rules, fixed: Allocation | None) -> None:
    """Refuse to keep what leaves the other districts, or the other seats, no room."""
    for region, quota in [(None, rules.total), *(fixed or {}).items()]:
        if reason := _lack_of_room(instance, rules, region, quota):
            place = f"the allocation of {quota} to {region}" if region else "these rules"
            other = "the allocation" if region else "--districts or --seats"
            raise NoAnswerError(
                f"No plan can meet {place}: {reason}.", f"{_KEEP_FEWER}, or change {other}."
            )


def _lack_of_room(
    instance: Instance, rules: Rules, region: str | None, quota: RegionQuota
) -> str | None:
    regions = [region] if region else list(instance.regions)
    fewest, most = map(sum, zip(*(district_limits(instance, r) for r in regions), strict=True))
    kept, keeping = kept_quota(instance, *regions), _kept(instance, region)
    if quota.districts < fewest:
        zones = [zone for name in regions for zone in instance.zones[name]]
        around = instance.name_units(instance.largest(zone).id for zone in zones)
        rest = f" leaves {counted(len(zones), 'separate piece')} of the map, around {around}, and"
        return (
            f"{keeping}{rest if zones else ''} takes at least {counted(fewest, 'district')}, "
            f"not {quota.districts}"
        )
    if quota.districts > most:
        areas = [
            name
            for name, units in instance.whole_areas.items()
            if len(units) > 1 and instance.largest(units).region in regions
        ]
        causes = [keeping] if kept.districts else []
        causes += [f"keeping {listed(areas, 4)} whole"] if areas else []
        return (
            f"{' and '.join(causes)} leaves pieces for at most {counted(most, 'district')}, "
            f"not {quota.districts}"
        )
    if quota.seats not in rules.seat_range(quota.districts, kept):
        return (
            f"{keeping} takes {counted(kept.seats, 'seat')}, and the other "
            f"{rules.misfit(quota.less(kept))}"
        )
    return None


def check_bounds(
    instance: Instance,
    rules: Rules,
    fixed: Allocation | None,
    bounds: Mapping[str, Sequence[Bound]],
) -> list[str]:
    """Refuse to keep what puts a bound of `--require` out of reach.

    Bounds do not bind a region that is one district. Where that is possible, it returns warnings.
    """
    warnings = []
    for region, counts in district_counts(instance, rules, fixed or {}).items():
        for cause in _unreachable(instance, rules, region, bounds.get(region, ())):
            if counts[0] > 1:
                raise NoAnswerError(
                    f"No plan can meet --require: {cause}.",
                    f"{_KEEP_FEWER}, loosen the bound, or change the limits on seats.",
                )
            if counts[-1] > 1:
                warnings.append(f"No plan that divides {region} can meet --require: {cause}.")
    return warnings


def _unreachable(
    instance: Instance, rules: Rules, region: str, bounds: Sequence[Bound]
) -> Iterator[str]:
    """Word each value that no plan of the region can better, and that breaks a bound."""
    for subject, values in _best_values(instance, rules, region) if bounds else ():
        for bound in bounds:
            value = values.get(bound.criterion)
            if value is not None and bound.sign == bound.criterion.sign and not bound.passes(value):
                yield (
                    f"{subject}, so {bound.criterion.name} is at best {value:.6g}, "
                    f"not {bound.operator} {bound.limit:.6g}"
                )


def _best_values(
    instance: Instance, rules: Rules, region: str
) -> Iterator[tuple[str, dict[Criterion, float]]]:
    """Yield each kept district, large area and cut-off zone, with the values that it forces."""
    scorer = Scorer(instance, rules.seats)
    forced = [c for c in scorer.criteria if c is MAL or c.aggregation is Aggregation.WORST]
    for label, district in instance.kept_districts.items():
        if district.region == region:
            scores = scorer.score(Plan((District(label, district.units, district.seats),)))
            people = f"{instance.people(district.units):,} people"
            subject = (
                f"district {label} is kept with {people} and {counted(district.seats, 'seat')}"
            )
            yield subject, {criterion: scores[criterion.column] for criterion in forced}
    for name, units in _oversized_areas(instance, rules).items():
        if instance.largest(units).region == region:
            people_in_area = instance.people(units)
            subject = (
                f"the {name} stays whole with {people_in_area:,} people, and a district has at "
                f"most {counted(rules.max_seats, 'seat')}"
            )
            yield subject, _gap_values(scorer.nation, people_in_area, [(1, rules.max_seats)])
    for zone in instance.zones[region] if kept_quota(instance, region).districts else ():
        people_in_zone = instance.people(zone)
        subject = (
            f"{_kept(instance, region)} leaves a piece of {people_in_zone:,} people around "
            f"{instance.largest(zone)}"
        )
        yield (
            subject,
            _gap_values(scorer.nation, people_in_zone, _zone_quotas(instance, rules, zone)),
        )


def _zone_quotas(instance: Instance, rules: Rules, zone: Sequence[str]) -> list[tuple[int, int]]:
    """List each total of seats that a zone may have, with the most districts that can hold it."""
    others = sum(map(len, instance.zones.values())) - 1
    most = min(len(zone), rules.districts - kept_quota(instance).districts - others)
    counts = ((min(most, s // rules.min_seats), s) for s in range(rules.min_seats, rules.seats + 1))
    return [
        (districts, seats) for districts, seats in counts if seats in rules.seat_range(districts)
    ]


def _gap_values(
    nation: Nation, people: int, quotas: Sequence[tuple[int, int]]
) -> dict[Criterion, float]:
    """Give the lowest values that so many people can have with any of these districts and seats."""
    gaps = [(abs(nation.gap(people, seats)), districts, seats) for districts, seats in quotas]
    return {
        MAL: MAL.value(min(gap for gap, _, _ in gaps), nation),
        MAL_MAX: MAL_MAX.value(min(gap // districts for gap, districts, _ in gaps), nation),
        DEVIATION: min(100 * gap / (seats * nation.people) for gap, _, seats in gaps),
    }


def oversize_notes(instance: Instance, rules: Rules) -> list[str]:
    """Warn of the whole areas that have people for a seat more than any district can have."""
    per_seat = instance.population / rules.seats
    due = {name: instance.people(units) / per_seat for name, units in instance.whole_areas.items()}
    names = [n for n in sorted(due, key=lambda n: -due[n]) if due[n] >= rules.max_seats + 1]
    areas = listed([f"{name} has people for {due[name]:.1f}" for name in names], 4)
    most = counted(rules.max_seats, "seat")
    return [f"A district has at most {most}, but of those kept whole, {areas}."] if names else []


def _oversized_areas(instance: Instance, rules: Rules) -> dict[str, frozenset[str]]:
    """Select the whole areas with more people than the largest district has seats for."""
    nation = Nation(instance.population, rules.seats)
    return {
        name: units
        for name, units in instance.whole_areas.items()
        if nation.gap(instance.people(units), rules.max_seats) > 0
    }
