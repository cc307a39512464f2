"""The ensemble that a plan calls for, and whether the plan is itself one of an ensemble's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from mcpen.model.bounds import Bound
from mcpen.model.criteria import Criterion
from mcpen.model.ensemble import StateSpace
from mcpen.model.plan import Plan
from mcpen.model.rules import Rules
from mcpen.model.subproblem import Subproblem, ceilings_of
from mcpen.model.validation import Breach, PlanValidator
from mcpen.model.whole_ensemble import EnsembleDefinition, RegionDefinition
from mcpen.query.rescoring import RescoredPlan

MIN_DEFAULT_TOLERANCE = Fraction(1)


@dataclass(frozen=True)
class Departures:
    """The ways in which a plan falls outside an ensemble's definition. False if there are none."""

    beyond_tolerance: Mapping[str, Fraction]
    """The plan's own worst deviation, in each region where that is over the tolerance."""
    beyond_require: Sequence[str]
    """The regions where it fails the ensemble's tests."""
    breaches: Sequence[Breach]

    def __bool__(self) -> bool:
        return bool(self.beyond_tolerance or self.beyond_require or self.breaches)


def define_ensemble(
    plan: RescoredPlan,
    tolerance: float | None,
    require: str | None,
    bounds: Mapping[str, Sequence[Bound]],
) -> EnsembleDefinition:
    """Give each region the plan's districts and seats, and by default its own worst deviation."""
    nation, worst = plan.scorer.nation, worst_deviations(plan)
    typed = None if tolerance is None else Fraction(str(tolerance))  # 0.1 is a tenth exactly.
    regions = (
        RegionDefinition(
            region,
            part.quota,
            max(worst[region], MIN_DEFAULT_TOLERANCE) if typed is None else typed,
            # As in a solve, bounds do not bind a region that is one district.
            ceilings_of(bounds.get(region, ()), nation) if part.quota.districts > 1 else {},
        )
        for region, part in regional_plans(plan).items()
    )
    return EnsembleDefinition(tuple(regions), nation.seats, require)


def regional_plans(plan: RescoredPlan) -> dict[str, Plan]:
    """Split a plan by region. A district that crosses a border counts where its scores do."""
    districts = plan.scorer.by_region(plan.plan)
    return {region: Plan(tuple(districts[region])) for region in plan.regions}


def worst_deviations(plan: RescoredPlan) -> dict[str, Fraction]:
    """Find how far a district's people per seat stray from its region's at most, in percent."""
    worst = {}
    for region, part in regional_plans(plan).items():
        people = sum(unit.population for unit in plan.scorer.instance.regions[region])
        worst[region] = max(
            Fraction(100 * abs(own * part.seats - people * seats), max(1, people) * seats)
            for own, seats in ((plan.scorer.stats(d.units).people, d.seats) for d in part.districts)
        )
    return worst


def state_spaces(
    plan: RescoredPlan, rules: Rules, definition: EnsembleDefinition
) -> list[StateSpace]:
    """State each region's part of a definition for the sampler."""
    instance, parts, spaces = plan.scorer.instance, regional_plans(plan), []
    rules = replace(rules, seats=definition.nation_seats)
    for each in definition.regions:
        held = sorted(unit for district in parts[each.region].districts for unit in district.units)
        is_partition = held == sorted(unit.id for unit in instance.regions[each.region])
        problem = Subproblem(instance, rules, each.region, each.quota, each.ceilings)
        spaces.append(
            StateSpace(problem, each.tolerance, parts[each.region] if is_partition else None)
        )
    return spaces


def find_departures(plan: RescoredPlan, rules: Rules, definition: EnsembleDefinition) -> Departures:
    """Check a plan against a definition that has its districts and seats."""
    worst, scorer = worst_deviations(plan), plan.scorer
    return Departures(
        {e.region: worst[e.region] for e in definition.regions if worst[e.region] > e.tolerance},
        [e.region for e in definition.regions if any(s < 0 for _, s in _slacks(plan, e))],
        PlanValidator(scorer.instance, rules).check(plan.plan, plan.plan.quota),
    )


def criteria_at_bounds(plan: RescoredPlan, regions: Iterable[RegionDefinition]) -> list[Criterion]:
    """List the criteria that `--require` bounds at the plan's own value in any of the regions."""
    tight = (criterion for each in regions for criterion, slack in _slacks(plan, each) if not slack)
    return list(dict.fromkeys(tight))


def _slacks(plan: RescoredPlan, each: RegionDefinition) -> Iterator[tuple[Criterion, float]]:
    """Yield the criterion of each of a region's tests, and by how many ticks the plan passes."""
    for goal, most in each.ceilings.items():
        own = plan.scorer.ticks(plan.plan, goal.criterion, [each.region])[each.region]
        yield goal.criterion, most - goal.sign * own
