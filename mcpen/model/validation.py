"""The rules that a plan must keep, each stated once, and their breaches as data.

To add a rule, give it a `BreachKind`, write one function that yields its breaches, list that
function in `RULES`, and word the new kind in `render.breaches`. `evaluate`, the editor and `verify`
then all apply it. The search has compiled copies of the rules, which tests hold to these.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota, Rules


class BreachKind(StrEnum):
    """The ways to break a rule, with the fields that each fills. Databases store the values."""

    UNASSIGNED = auto()
    """No district holds the `units`."""
    REPEATED = auto()
    """More than one district holds the `units`."""
    DISCONNECTED = auto()
    """The district is in several `pieces`; the `units` lie outside the largest."""
    CROSSES_REGIONS = auto()
    """The district lies in several `regions`; the `units` are outside the one that has most."""
    TOO_FEW_SEATS = auto()
    """The district's `seats` are below the `limit`."""
    TOO_MANY_SEATS = auto()
    """The district's `seats` are above the `limit`."""
    PAIR_SEPARATED = auto()
    """Two `units` that must be together are in these two `districts`."""
    PAIR_JOINED = auto()
    """Two `units` that must be apart are both in the district."""
    AREA_SPLIT = auto()
    """The area `name` is in several `districts`; the `units` are outside the one that has most."""
    KEPT_UNITS_CHANGED = auto()
    """The district most like the kept one, `name`, has `lost` and then `gained` the `units`."""
    KEPT_SEATS_CHANGED = auto()
    """The district has the units of the kept one, `name`, but `seats` in place of `due_seats`."""
    WRONG_TOTALS = auto()
    """The plan has `districts` and `seats`, in place of `due_districts` and `due_seats`."""
    SEATS_DO_NOT_FIT = auto()
    """A partial plan's `districts` cannot hold its `seats` within `min_seats` and `max_seats`."""
    REMAINDER_DOES_NOT_FIT = auto()
    """A partial plan's `districts` and `seats` leave unworkable `other_districts`/`other_seats`."""


@dataclass(frozen=True)
class Breach:
    """One way in which a plan breaks a rule. `render.breaches` puts it into words."""

    kind: BreachKind
    districts: tuple[str, ...] = ()
    """The labels of the districts at fault."""
    units: tuple[str, ...] = ()
    """The ids of the units at fault."""
    regions: tuple[str, ...] = ()
    numbers: Mapping[str, int] = field(default_factory=dict, hash=False)
    """Named as in the description of the kind."""
    name: str = ""
    """The kept district or the whole area at stake, if any."""

    def as_json(self) -> dict[str, Any]:
        """Give the breach as plain JSON values."""
        return {
            "kind": self.kind.value,
            "districts": list(self.districts),
            "units": list(self.units),
            "regions": list(self.regions),
            "numbers": dict(self.numbers),
        } | ({"name": self.name} if self.name else {})

    @classmethod
    def from_json(cls, value: Mapping[str, Any]) -> Breach:
        """Rebuild a breach from the result of `as_json`."""
        return cls(
            BreachKind(value["kind"]),
            tuple(value["districts"]),
            tuple(value["units"]),
            tuple(value["regions"]),
            dict(value["numbers"]),
            value.get("name", ""),
        )

    def is_covered_by(self, earlier: Breach) -> bool:
        """Say whether this is the earlier breach again, and no worse than it was."""
        if (self.kind, self.name) != (earlier.kind, earlier.name):
            return False
        match self.kind:
            case BreachKind.DISCONNECTED:
                no_worse = self.numbers["pieces"] <= earlier.numbers["pieces"]
            case BreachKind.CROSSES_REGIONS:
                no_worse = len(self.units) <= len(earlier.units)
            case BreachKind.UNASSIGNED | BreachKind.REPEATED:
                no_worse = set(self.units) <= set(earlier.units)
            case BreachKind.PAIR_SEPARATED | BreachKind.PAIR_JOINED:
                return self.units == earlier.units
            case BreachKind.AREA_SPLIT:
                in_no_more = len(self.districts) <= len(earlier.districts)
                return in_no_more and len(self.units) <= len(earlier.units)
            case BreachKind.KEPT_UNITS_CHANGED:
                return len(self.units) <= len(earlier.units)
            case _:
                return self == earlier
        return no_worse and self.districts == earlier.districts


class WordedBreach(NamedTuple):
    """A breach with its sentence, as the store keeps it."""

    breach: Breach
    sentence: str


@dataclass(frozen=True)
class PlanUnderCheck:
    """What a rule is given: a plan, the rules, and values that several rules need."""

    instance: Instance
    rules: Rules
    plan: Plan
    districts: Sequence[District]
    """Those to check one by one: all of them, or only those that a change touched."""
    quota: RegionQuota | None
    """The districts and seats that are due, where they are not the nation's."""
    pieces: Callable[[frozenset[str]], list[list[str]]]
    """`Instance.pieces`, cached across plans."""
    strays: Callable[[frozenset[str]], tuple[str, ...]]
    """The units of a district outside the region that has most of them, cached across plans."""

    @cached_property
    def times_held(self) -> Counter[str]:
        """Count the districts that hold each unit."""
        return Counter(unit for district in self.plan.districts for unit in district.units)

    @cached_property
    def assignment(self) -> dict[str, str]:
        """The label of each unit's district."""
        return self.plan.assignment

    def shares(self, units: frozenset[str]) -> list[str]:
        """List the districts that hold any of these units, the one with the most first."""
        counts = Counter(map(self.assignment.get, units))
        return sorted((j for j in counts if j is not None), key=lambda j: (-counts[j], j))

    @cached_property
    def regions(self) -> set[str]:
        """Collect the regions that the plan touches."""
        return self.instance.regions_of(self.times_held)


Rule = Callable[[PlanUnderCheck], Iterator[Breach]]
DistrictRule = Callable[[PlanUnderCheck, District], Iterator[Breach]]


def _cover(case: PlanUnderCheck) -> Iterator[Breach]:
    """Require each unit to be in exactly one district, in every region that the plan touches."""
    expected = (unit.id for region in case.regions for unit in case.instance.regions[region])
    if missing := sorted(unit for unit in expected if unit not in case.times_held):
        yield Breach(BreachKind.UNASSIGNED, units=tuple(missing))
    if repeated := sorted(unit for unit, times in case.times_held.items() if times > 1):
        yield Breach(BreachKind.REPEATED, units=tuple(repeated))


def _contiguity(case: PlanUnderCheck, district: District) -> Iterator[Breach]:
    """Require a district to be connected."""
    pieces = case.pieces(district.units)
    if len(pieces) > 1:
        cut_off = tuple(sorted(unit for piece in pieces[1:] for unit in piece))
        numbers = {"pieces": len(pieces)}
        yield Breach(BreachKind.DISCONNECTED, (district.label,), cut_off, numbers=numbers)


def _one_region(case: PlanUnderCheck, district: District) -> Iterator[Breach]:
    """Require a district to lie in one region."""
    if strays := case.strays(district.units):
        regions = sorted({case.instance.by_id[unit].region for unit in district.units})
        yield Breach(BreachKind.CROSSES_REGIONS, (district.label,), strays, tuple(regions))


def _seat_limits(case: PlanUnderCheck, district: District) -> Iterator[Breach]:
    """Require a district's seats to lie within the rules' limits."""
    label, _, seats = district
    if seats < case.rules.min_seats:
        numbers = {"seats": seats, "limit": case.rules.min_seats}
        yield Breach(BreachKind.TOO_FEW_SEATS, (label,), numbers=numbers)
    elif seats > case.rules.max_seats:
        numbers = {"seats": seats, "limit": case.rules.max_seats}
        yield Breach(BreachKind.TOO_MANY_SEATS, (label,), numbers=numbers)


def _pairs(case: PlanUnderCheck) -> Iterator[Breach]:
    """Require each pair of units to be together, or apart, as the instance says."""
    for a, b, together in case.instance.pairs:
        label = case.assignment
        if a not in label or b not in label:
            continue
        if together and label[a] != label[b]:
            yield Breach(BreachKind.PAIR_SEPARATED, (label[a], label[b]), (a, b))
        elif not together and label[a] == label[b]:
            yield Breach(BreachKind.PAIR_JOINED, (label[a],), (a, b))


def _whole_areas(case: PlanUnderCheck) -> Iterator[Breach]:
    """Require each area that must stay whole to lie in one district."""
    for name, units in case.instance.whole_areas.items():
        if len(labels := case.shares(units)) > 1:
            strays = sorted(u for u in units if case.assignment.get(u, labels[0]) != labels[0])
            yield Breach(BreachKind.AREA_SPLIT, tuple(labels), tuple(strays), name=name)


def _kept_districts(case: PlanUnderCheck) -> Iterator[Breach]:
    """Require a district, under any label, with the units and the seats of each kept one."""
    for name, kept in case.instance.kept_districts.items():
        labels = case.shares(kept.units)
        if not (sharing := [d for d in case.plan.districts if d.label in labels]):
            continue
        label, units, seats = min(sharing, key=lambda d: len(d.units ^ kept.units))
        if units != kept.units:
            lost, gained = sorted(kept.units - units), sorted(units - kept.units)
            numbers = {"lost": len(lost), "gained": len(gained)}
            yield Breach(
                BreachKind.KEPT_UNITS_CHANGED, (label,), (*lost, *gained), (), numbers, name
            )
        elif seats != kept.seats:
            numbers = {"seats": seats, "due_seats": kept.seats}
            yield Breach(BreachKind.KEPT_SEATS_CHANGED, (label,), numbers=numbers, name=name)


def _totals(case: PlanUnderCheck) -> Iterator[Breach]:
    """Require the districts and seats of the quota, or of the rules if the plan is national."""
    due = case.quota
    if due is None and len(case.regions) == len(case.instance.regions):
        due = case.rules.total
    found = case.plan.quota
    if due and due != found:
        numbers = found._asdict() | {"due_districts": due.districts, "due_seats": due.seats}
        yield Breach(BreachKind.WRONG_TOTALS, numbers=numbers)


def _in_each_district(*rules: DistrictRule) -> Rule:
    """Make one rule of several, so that each district's breaches are listed side by side."""

    def check(case: PlanUnderCheck) -> Iterator[Breach]:
        for district in case.districts:
            for rule in rules:
                yield from rule(case, district)

    return check


RULES: Sequence[Rule] = (
    _cover,
    _in_each_district(_contiguity, _one_region, _seat_limits),
    _kept_districts,
    _whole_areas,
    _pairs,
    _totals,
)
"""Every rule, in the order in which breaches are listed."""


class PlanValidator:
    """A checker of plans of one instance against `RULES`."""

    def __init__(self, instance: Instance, rules: Rules, districts_kept: int = 1 << 16) -> None:
        self.instance = instance
        self.rules = rules
        # The plans of an archive share most of their districts.
        self._pieces = lru_cache(districts_kept)(instance.pieces)
        self._strays = lru_cache(districts_kept)(partial(_strays, instance))

    def check(self, plan: Plan, quota: RegionQuota | None = None) -> list[Breach]:
        """List every breach. A plan answers for the whole of each region that it touches.

        It must have the districts and seats of `quota`, or those of the rules if it is national.
        """
        return self._check(plan, plan.districts, quota)

    def added_breaches(self, before: Plan, after: Plan) -> list[Breach]:
        """List the breaches that a change brings in, or makes worse."""
        same = set(before.districts) & set(after.districts)
        old, new = ([d for d in plan.districts if d not in same] for plan in (before, after))
        found = self._check(after, new, None)
        inherited = self._check(before, old, None) if found else []
        return [breach for breach in found if not any(map(breach.is_covered_by, inherited))]

    def _check(
        self, plan: Plan, districts: Sequence[District], quota: RegionQuota | None
    ) -> list[Breach]:
        case = PlanUnderCheck(
            self.instance, self.rules, plan, districts, quota, self._pieces, self._strays
        )
        return [breach for rule in RULES for breach in rule(case)]


def _strays(instance: Instance, units: frozenset[str]) -> tuple[str, ...]:
    """List the units outside the region that has most of them."""
    if len(instance.regions_of(units)) <= 1:
        return ()
    counts = Counter(instance.by_id[unit].region for unit in units)
    main = max(sorted(counts), key=counts.__getitem__)
    return tuple(sorted(unit for unit in units if instance.by_id[unit].region != main))
