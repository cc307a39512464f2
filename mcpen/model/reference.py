"""Reference plans: plans drawn elsewhere, scored as they stand."""

from dataclasses import dataclass
from itertools import chain

from mcpen.model.instance import Instance
from mcpen.model.kept import kept_quota
from mcpen.model.plan import District, Plan, Proposal, district_order
from mcpen.model.rules import NONE_KEPT, Allocation, RegionQuota, Rules
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.model.seats import Nation, apportion
from mcpen.model.validation import Breach, BreachKind, PlanValidator
from mcpen.support.text import fold

CURRENT = "current"
PHASE_ONE = "phase1"
SEATS_ONLY = "seats_only"
MADE_BY_RUNS = {
    PHASE_ONE: "Phase I's own solution",
    SEATS_ONLY: "today's districts with the seats given out afresh",
}
"""The names that are reserved for a run's own reference plans, and what each stands for."""


def reference_spelling(name: str) -> str:
    """Spell `current` and the reserved names in lower case, however typed; leave other names."""
    return fold(name) if fold(name) in (CURRENT, *MADE_BY_RUNS) else name


@dataclass(frozen=True)
class Reference:
    """A plan from outside, with its scores and the rules that it breaks."""

    instance: Instance
    nation: Nation
    """What its gaps are measured against: a national plan brings its own total of seats."""
    national: ScoredPlan | None
    """None if it covers only some regions."""
    regional: dict[str, ScoredPlan]
    broken_rules: list[Breach]


def assess(instance: Instance, rules: Rules, proposal: Proposal, leading: Allocation) -> Reference:
    """Give the proposal seats if it has none, score it, and list its breaches."""
    plan = seated(instance, rules, proposal, leading)
    is_national = len(_regions(instance, proposal)) == len(instance.regions)
    scorer = Scorer(instance, plan.seats if is_national else rules.seats)
    regional, national = scorer.parts(plan), None
    if is_national and len(instance.regions) == 1:
        national = ScoredPlan(plan, dict(*(part.scores for part in regional.values())))
    elif is_national:
        national = ScoredPlan(plan, scorer.score(plan))
    breaches = PlanValidator(instance, rules).check(plan)
    if not is_national:
        breaches += _partial_breaches(instance, rules, proposal, plan, leading)
    return Reference(instance, scorer.nation, national, regional, breaches)


def _partial_breaches(
    instance: Instance, rules: Rules, proposal: Proposal, plan: Plan, leading: Allocation
) -> list[Breach]:
    """Check that a plan for some regions can hold its due seats, and leaves the others enough."""
    others = instance.regions.keys() - _regions(instance, proposal)
    held = plan.quota
    if proposal.seats is None and leading:
        due = held._replace(seats=rules.seats - sum(leading[region].seats for region in others))
        if rules.misfit(due):
            numbers = due._asdict() | {"min_seats": rules.min_seats, "max_seats": rules.max_seats}
            return [Breach(BreachKind.SEATS_DO_NOT_FIT, numbers=numbers)]
    rest = RegionQuota(rules.districts - held.districts, rules.seats - held.seats)
    kept = kept_quota(instance, *others) if others else NONE_KEPT
    if rest.districts < len(others) or rest.seats not in rules.seat_range(rest.districts, kept):
        numbers = held._asdict() | {"other_districts": rest.districts, "other_seats": rest.seats}
        return [Breach(BreachKind.REMAINDER_DOES_NOT_FIT, numbers=numbers)]
    return []


def seated(instance: Instance, rules: Rules, proposal: Proposal, leading: Allocation) -> Plan:
    """Make a plan of the proposal, with the seats that it states or else those of the seat rule.

    A proposal for only some regions shares the seats that `leading` gives them, where it does.
    """
    seats = proposal.seats
    if seats is None:
        regions = _regions(instance, proposal)
        total = rules.seats - sum(s.seats for name, s in leading.items() if name not in regions)
        labels = sorted(proposal.units, key=lambda j: district_order(instance, proposal.units[j]))
        people = [instance.people(proposal.units[label]) for label in labels]
        kept = [instance.kept_seats(proposal.units[label]) for label in labels]
        given = apportion(people, total, Nation(instance.population, rules.seats), rules, kept)
        seats = dict(zip(labels, given, strict=True))
    return Plan(tuple(District(j, units, seats[j]) for j, units in proposal.units.items()))


def depends_on_allocation(instance: Instance, proposal: Proposal) -> bool:
    """Tell whether a proposal takes its seats from the run: it states none, and lacks a region."""
    return proposal.seats is None and len(_regions(instance, proposal)) < len(instance.regions)


def seats_only(instance: Instance, rules: Rules, current: Proposal) -> Proposal | None:
    """Propose today's districts without their seats, if they are a nation of as many as asked."""
    is_national = len(_regions(instance, current)) == len(instance.regions)
    fits = is_national and len(current.units) == rules.districts
    return Proposal(current.units, seats=None) if fits else None


def allocation_of(instance: Instance, plan: Plan) -> dict[str, RegionQuota]:
    """Count the districts and seats that a plan gives each region."""
    return {
        region: RegionQuota(len(districts), sum(district.seats for district in districts))
        for region, districts in Scorer(instance, plan.seats).by_region(plan).items()
    }


def _regions(instance: Instance, proposal: Proposal) -> set[str]:
    return instance.regions_of(chain.from_iterable(proposal.units.values()))
