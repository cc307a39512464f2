"""Plans from outside, scored as they stand."""

from dataclasses import dataclass

from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan, Proposal, district_order
from mcpen.model.rules import Allocation, RegionQuota, Rules
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.model.seats import Nation, apportion
from mcpen.model.validation import PlanValidator
from mcpen.support.text import fold

CURRENT = "current"
PHASE_ONE = "phase1"


def reference_spelling(name: str) -> str:
    """The two names that mean something to mcpen are the same in any letter case."""
    return fold(name) if fold(name) in (CURRENT, PHASE_ONE) else name


@dataclass(frozen=True)
class Reference:
    instance: Instance
    nation: Nation
    """What its gaps are measured against: a whole nation's plan brings its own total of seats."""
    national: ScoredPlan | None
    """None if it covers only some regions."""
    regional: dict[str, ScoredPlan]
    breaches: list[str]


def assess(instance: Instance, rules: Rules, proposal: Proposal, leading: Allocation) -> Reference:
    """Give the proposal seats if it has none, score it, and list its breaches."""
    plan = seated(instance, rules, proposal, leading)
    whole = len(_regions(instance, proposal)) == len(instance.regions)
    scorer = Scorer(instance, plan.seats if whole else rules.seats)
    national = ScoredPlan(plan, scorer.score(plan)) if whole else None
    breaches = PlanValidator(instance, rules).breaches(plan)
    if not whole:
        breaches += _partial_breaches(instance, rules, proposal, plan, leading)
    return Reference(instance, scorer.nation, national, scorer.parts(plan), breaches)


def _partial_breaches(
    instance: Instance, rules: Rules, proposal: Proposal, plan: Plan, leading: Allocation
) -> list[str]:
    """A plan for some regions must hold the seats due to it, and leave the others enough."""
    others = instance.regions.keys() - _regions(instance, proposal)
    own = plan.share
    if proposal.seats is None and leading:
        due = own._replace(seats=rules.seats - sum(leading[region].seats for region in others))
        if misfit := rules.misfit(due):
            return [f"The leading allocation gives it {due.seats} seats, but {misfit}."]
    rest = RegionQuota(rules.districts - own.districts, rules.seats - own.seats)
    if rest.districts < len(others) or rules.misfit(rest):
        return [f"Its districts/seats, {own}, leave the other regions {rest}, which cannot work."]
    return []


def seated(instance: Instance, rules: Rules, proposal: Proposal, leading: Allocation) -> Plan:
    """The proposal with its own seats, or else with those of the seat rule.

    A proposal for only some regions shares the seats that `leading` gives them, where it does.
    """
    seats = proposal.seats
    if seats is None:
        regions = _regions(instance, proposal)
        total = rules.seats - sum(s.seats for name, s in leading.items() if name not in regions)
        labels = sorted(proposal.units, key=lambda j: district_order(instance, proposal.units[j]))
        people = [instance.people(proposal.units[label]) for label in labels]
        given = apportion(people, total, Nation(instance.population, rules.seats), rules)
        seats = dict(zip(labels, given, strict=True))
    return Plan(tuple(District(j, units, seats[j]) for j, units in proposal.units.items()))


def allocation_of(instance: Instance, plan: Plan) -> dict[str, RegionQuota]:
    """The districts and seats that a plan gives each region."""
    return {
        region: RegionQuota(len(districts), sum(district.seats for district in districts))
        for region, districts in Scorer(instance, plan.seats).by_region(plan).items()
    }


def _regions(instance: Instance, proposal: Proposal) -> set[str]:
    return {instance.by_id[unit].region for units in proposal.units.values() for unit in units}
