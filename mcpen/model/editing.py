"""Moves of a unit or a whole area, for redrawing a plan by hand. Districts keep their labels."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from mcpen.model.criteria import Criterion
from mcpen.model.instance import Unit
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.model.seats import apportion
from mcpen.model.validation import Breach, BreachKind, PlanValidator


class ImpossibleMove(Enum):
    """A move that gives no new plan to check against the rules."""

    ALREADY_THERE = auto()
    EMPTIES_DISTRICT = auto()


Refusal = ImpossibleMove | Breach
"""Why a move is refused. `render.edits` puts it into words."""
_RegionalTicks = dict[Criterion, dict[str, float]]


class MoveOption(NamedTuple):
    """A move, and what it would make of one criterion."""

    unit: Unit
    source: str | None
    target: str
    value: float
    change: float


class MoveEvaluator:
    """A checker and scorer of moves. A move may mend a plan's breach, but never adds one."""

    def __init__(self, scorer: Scorer, rules: Rules) -> None:
        self.scorer, self.rules, self.instance = scorer, rules, scorer.instance
        # Each move that is checked makes two districts that will not come up again.
        self._validator = PlanValidator(self.instance, rules, districts_kept=64)

    def targets(self, plan: Plan, unit: Unit) -> list[str]:
        """List the other districts that the unit borders on."""
        around = set(self.instance.neighbours[unit.id])
        return [d.label for d in plan.districts if around & d.units and unit.id not in d.units]

    def moved(self, plan: Plan, unit: Unit, target: str, with_area: bool = False) -> Plan:
        """Make a move that `refusal` allows, and give out its region's seats again."""
        return self._shifted(plan, self._moving(unit, with_area), target)[0]

    def refusal(
        self, plan: Plan, unit: Unit, target: str, with_area: bool = False
    ) -> Refusal | None:
        """Find the main reason to refuse a move of the unit, or of its whole area, if any."""
        moving = self._moving(unit, with_area)
        if any(d.label == target and moving <= d.units for d in plan.districts):
            return ImpossibleMove.ALREADY_THERE
        if any(d.label != target and d.units <= moving for d in plan.districts):
            return ImpossibleMove.EMPTIES_DISTRICT

        def precedence(breach: Breach) -> tuple[bool, ...]:
            # A wrong destination is the first thing to hear of, and the region before the border.
            misses_target = (breach.kind, breach.districts) == (BreachKind.DISCONNECTED, (target,))
            changes_kept = breach.kind is BreachKind.KEPT_UNITS_CHANGED
            is_in_region = breach.kind is not BreachKind.CROSSES_REGIONS
            return is_in_region, not misses_target, not changes_kept, not breach.name

        added = self._validator.added_breaches(plan, self.moved(plan, unit, target, with_area))
        return min(added, key=precedence, default=None)

    def destinations(
        self, plan: Plan, unit: Unit, criterion: Criterion
    ) -> dict[str, MoveOption | None]:
        """Score a move to each of the unit's `targets`, with None where it would be refused."""
        ticks = self._ticks(plan, criterion)
        return {
            target: None
            if self.refusal(plan, unit, target)
            else self._option(plan, unit, target, criterion, ticks)
            for target in self.targets(plan, unit)
        }

    def improvements(
        self, plan: Plan, criterion: Criterion, limit: int, still_wanted: Callable[[], bool]
    ) -> list[MoveOption]:
        """List the legal moves that improve the criterion, best first; none if it is called off."""
        ticks, options = self._ticks(plan, criterion), []
        for unit, target in self._boundary_moves(plan):
            if not still_wanted():
                return []
            options.append(self._option(plan, unit, target, criterion, ticks))
        options.sort(key=lambda o: (criterion.sign * o.value, o.unit.id, o.target))
        best: list[MoveOption] = []
        for option in options:
            if len(best) == limit or criterion.sign * option.change >= 0:
                break
            if not self.refusal(plan, option.unit, option.target):
                best.append(option)
        return best

    def regions_off_seat_rule(self, plan: Plan) -> list[str]:
        """List the regions whose seats would shift at the first move, whatever that is."""
        return [
            region
            for region, districts in self.scorer.by_region(plan).items()
            if set(self._reseated(districts)) != set(districts)
        ]

    def _boundary_moves(self, plan: Plan) -> Iterator[tuple[Unit, str]]:
        """Pair each unit with each other district that it borders on, unless it is alone."""
        label, by_id = plan.assignment, self.instance.by_id
        alone = {unit for d in plan.districts if len(d.units) == 1 for unit in d.units}
        moves = {
            (unit, label[neighbour])
            for region in self.scorer.by_region(plan)
            for a, b in self.instance.inner_borders[region]
            for unit, neighbour in ((a, b), (b, a))
            if neighbour in label and label.get(unit) != label[neighbour] and unit not in alone
        }
        return ((by_id[unit_id], target) for unit_id, target in sorted(moves))

    def _ticks(self, plan: Plan, criterion: Criterion) -> _RegionalTicks:
        """Measure, region by region, what the criterion is combined from."""
        return {term: self.scorer.ticks(plan, term) for term in criterion.terms or (criterion,)}

    def _value(self, criterion: Criterion, ticks: _RegionalTicks) -> float:
        national = criterion.national(lambda term: ticks[term].values())
        return criterion.value(national, self.scorer.nation)

    def _option(
        self, plan: Plan, unit: Unit, target: str, criterion: Criterion, ticks: _RegionalTicks
    ) -> MoveOption:
        """Score a move, measuring only the regions that it changes."""
        after, regions = self._shifted(plan, frozenset([unit.id]), target)
        changed = {term: ticks[term] | self.scorer.ticks(after, term, regions) for term in ticks}
        old, new = self._value(criterion, ticks), self._value(criterion, changed)
        source = next((d.label for d in plan.districts if unit.id in d.units), None)
        return MoveOption(unit, source, target, new, new - old)

    def _moving(self, unit: Unit, with_area: bool) -> frozenset[str]:
        if with_area and unit.whole_area:
            return self.instance.whole_areas[unit.whole_area]
        return frozenset([unit.id])

    def _shifted(self, plan: Plan, moving: frozenset[str], target: str) -> tuple[Plan, set[str]]:
        """Give the plan after the move, and the regions whose figures it may change."""
        districts, regions = {}, {self.instance.largest(moving).region}
        for district in plan.districts:
            if district.label == target or not moving.isdisjoint(district.units):
                units = (
                    district.units | moving if district.label == target else district.units - moving
                )
                regions |= {self.scorer.stats(ids).region for ids in (district.units, units)}
                district = district._replace(units=units)
            districts[district.label] = district
        by_region = self.scorer.by_region(Plan(tuple(districts.values())))
        for region in regions:
            districts |= {d.label: d for d in self._reseated(by_region.get(region, []))}
        return Plan(tuple(districts.values())), regions

    def _reseated(self, districts: list[District]) -> list[District]:
        """Give out a region's seats by the seat rule, unless the limits cannot hold them."""
        stats, seats = self.scorer.stats, sum(district.seats for district in districts)
        in_order = sorted(districts, key=lambda d: stats(d.units).largest.size_order)
        kept = [self.instance.kept_seats(district.units) for district in in_order]
        kept_quota = RegionQuota(sum(map(bool, kept)), sum(kept))
        if seats not in self.rules.seat_range(len(districts), kept_quota):
            return districts
        people = [stats(district.units).people for district in in_order]
        given = apportion(people, seats, self.scorer.nation, self.rules, kept)
        return [d._replace(seats=n) for d, n in zip(in_order, given, strict=True)]
