"""Redrawing a plan by hand, one unit at a time. Districts keep their labels throughout."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mcpen.errors import InputError
from mcpen.model.criteria import Criterion
from mcpen.model.instance import Unit
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.model.seats import apportion


class RefusedMoveError(InputError):
    """The move would break a rule."""

    exit_status = 1


class Option(NamedTuple):
    """A move, and what it would make of one criterion."""

    unit: Unit
    source: str | None
    target: str
    value: float
    change: float


class MoveEvaluator:
    """A move may mend a breach that the plan came with, but never adds one."""

    def __init__(self, scorer: Scorer, rules: Rules) -> None:
        self.scorer, self.rules, self.instance = scorer, rules, scorer.instance

    def targets(self, plan: Plan, unit: Unit) -> list[str]:
        """The other districts that the unit borders on."""
        around = set(self.instance.graph[unit.id])
        return [d.label for d in plan.districts if around & d.units and unit.id not in d.units]

    def moved(self, plan: Plan, unit: Unit, target: str) -> Plan:
        if reason := self.refusal(plan, unit, target):
            raise RefusedMoveError(f"{unit.name} cannot move to district {target}: {reason}.")
        return self._shifted(plan, unit, target)[0]

    def refusal(self, plan: Plan, unit: Unit, target: str) -> str | None:
        instance = self.instance
        source = next((d.units for d in plan.districts if unit.id in d.units), frozenset())
        members = next(d.units for d in plan.districts if d.label == target)
        if unit.id in members:
            return "it is there already"
        if (region := self.scorer.shape(members).region) != unit.region:
            return f"it lies in {unit.region}, and that district in {region}"
        if members.isdisjoint(instance.graph[unit.id]):
            return "it does not border on that district"
        if len(source) == 1:
            return "it is the only unit of its district"
        _, *strays = pieces = instance.pieces(source - {unit.id}) or [[]]
        if strays and len(pieces) > len(instance.pieces(source)):
            cut_off = instance.name_units(own for piece in strays for own in piece)
            return f"that would cut {cut_off} off from the rest of its district"
        for a, b, together in instance.pairs:
            mate = {a: b, b: a}.get(unit.id)
            kept = mate in source or (
                not source and mate in plan.assignment and mate not in members
            )
            if mate and (kept if together else mate in members):
                rule = "together with" if together else "apart from"
                return f"it must stay {rule} {instance.by_id[mate]}"
        return None

    def destinations(
        self, plan: Plan, unit: Unit, criterion: Criterion
    ) -> dict[str, Option | None]:
        """What a move to each of the unit's `targets` would do; None where it would be refused."""
        ticks = self.scorer.ticks(plan, criterion)
        return {
            target: None
            if self.refusal(plan, unit, target)
            else self._option(plan, unit, target, criterion, ticks)
            for target in self.targets(plan, unit)
        }

    def improvements(
        self, plan: Plan, criterion: Criterion, most: int, wanted: Callable[[], bool]
    ) -> list[Option]:
        """The legal moves that improve the criterion, best first, while they are still `wanted`."""
        ticks, options = self.scorer.ticks(plan, criterion), []
        for unit, target in self._crossings(plan):
            if not wanted():
                return []
            options.append(self._option(plan, unit, target, criterion, ticks))
        options.sort(key=lambda o: (criterion.sign * o.value, o.unit.id, o.target))
        best: list[Option] = []
        for option in options:
            if len(best) == most or criterion.sign * option.change >= 0:
                break
            if not self.refusal(plan, option.unit, option.target):
                best.append(option)
        return best

    def off_rule(self, plan: Plan) -> list[str]:
        """The regions whose seats would shift at the first move, whatever that is."""
        regions = self.scorer.by_region(plan).items()
        return [region for region, own in regions if set(self._seated(own)) != set(own)]

    def _crossings(self, plan: Plan) -> Iterator[tuple[Unit, str]]:
        label, by_id = plan.assignment, self.instance.by_id
        alone = {unit for d in plan.districts if len(d.units) == 1 for unit in d.units}
        crossings = {
            (own, label[other])
            for region in self.scorer.by_region(plan)
            for a, b in self.instance.inner_borders[region]
            for own, other in ((a, b), (b, a))
            if other in label and label.get(own) != label[other] and own not in alone
        }
        return ((by_id[unit_id], target) for unit_id, target in sorted(crossings))

    def _option(
        self, plan: Plan, unit: Unit, target: str, criterion: Criterion, ticks: dict[str, float]
    ) -> Option:
        after, regions = self._shifted(plan, unit, target)
        changed = ticks | self.scorer.ticks(after, criterion, regions)
        old, new = (
            criterion.value(criterion.national(own.values()), self.scorer.nation)
            for own in (ticks, changed)
        )
        source = next((d.label for d in plan.districts if unit.id in d.units), None)
        return Option(unit, source, target, new, new - old)

    def _shifted(self, plan: Plan, unit: Unit, target: str) -> tuple[Plan, set[str]]:
        """The plan after the move, and the regions whose figures it may change."""
        districts, regions = {}, {unit.region}
        for district in plan.districts:
            if district.label == target or unit.id in district.units:
                units = district.units ^ {unit.id}
                regions |= {self.scorer.shape(own).region for own in (district.units, units)}
                district = district._replace(units=units)
            districts[district.label] = district
        by_region = self.scorer.by_region(Plan(tuple(districts.values())))
        for region in regions:
            districts |= {d.label: d for d in self._seated(by_region.get(region, []))}
        return Plan(tuple(districts.values())), regions

    def _seated(self, districts: list[District]) -> list[District]:
        """A region keeps its seats. If the rules cannot hold them, so does each district."""
        shape, seats = self.scorer.shape, sum(district.seats for district in districts)
        if self.rules.misfit(RegionQuota(len(districts), seats)):
            return districts
        districts = sorted(districts, key=lambda d: shape(d.units).largest.size_order)
        people = [shape(district.units).people for district in districts]
        given = apportion(people, seats, self.scorer.nation, self.rules)
        return [d._replace(seats=n) for d, n in zip(districts, given, strict=True)]
