"""One plan with all that a brief says of it: today's plan, its breaches and its standing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mcpen.analysis.audit.findings import Audit
from mcpen.analysis.brief.standing import (
    ChoosingQuery,
    CriterionStanding,
    ask_again,
    rivals_of,
    standings,
)
from mcpen.analysis.compare import Comparison, compare
from mcpen.analysis.elections.simulation import Simulation
from mcpen.model.instance import Instance, Unit
from mcpen.model.labels import label_order
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.model.validation import Breach, BreachKind, PlanValidator
from mcpen.query.names import named_plan
from mcpen.query.parts import labelled_reference
from mcpen.query.rescoring import RescoredPlan, rescore_plan
from mcpen.query.scope import Scope
from mcpen.store.database import Database
from mcpen.store.records import Pick, PlanKind, Run, StoredPlan

_AGAINST_THE_ALLOCATION = BreachKind.SEATS_DO_NOT_FIT, BreachKind.REMAINDER_DOES_NOT_FIT
"""The breaches that only the storing of a partial plan finds."""


class BriefDistrict(NamedTuple):
    """A district's units, people and seats."""

    label: str
    region: str
    units: list[Unit]
    """The most populous first."""
    people: int
    seats: int
    deviation: float
    """Of its people per seat from the nation's, in percent."""

    @property
    def people_per_seat(self) -> float:
        return self.people / self.seats


@dataclass(frozen=True)
class BriefPlan:
    """A plan under its labels, with the rules that it breaks."""

    scored: RescoredPlan
    whole: Plan
    """With the other regions of a reference plan, whose districts may reach into these."""
    breaches: list[Breach]

    @cached_property
    def districts(self) -> list[BriefDistrict]:
        """List the districts by region, and then by label."""
        instance, nation = self.scored.scorer.instance, self.scored.scorer.nation
        districts = []
        for label, ids, seats in self.scored.plan.districts:
            units, people = instance.largest_first(ids), instance.people(ids)
            deviation = nation.deviation_percent(people, seats)
            districts.append(BriefDistrict(label, units[0].region, units, people, seats, deviation))
        regions = instance.region_numbers
        return sorted(districts, key=lambda d: (regions[d.region], label_order(d.label)))

    @property
    def people(self) -> int:
        return sum(district.people for district in self.districts)

    @property
    def seats(self) -> int:
        return self.scored.plan.seats

    def in_region(self, region: str) -> list[BriefDistrict]:
        return [district for district in self.districts if district.region == region]


@dataclass(frozen=True)
class Brief:
    """All the figures of a brief."""

    run: Run
    plan: BriefPlan
    parts: Sequence[StoredPlan]
    """Its regional plans."""
    pick: Pick | None
    today: BriefPlan | None
    """Today's plan in the same regions, unless that is the plan itself or does not cover them."""
    comparison: Comparison | None
    has_current: bool
    """Whether the run has a today's plan for any region."""
    simulation: Simulation | None
    audit: Audit | None
    rivals: Scope | None
    standings: Sequence[CriterionStanding]
    chosen_by: ChoosingQuery | None

    @property
    def instance(self) -> Instance:
        return self.plan.scored.scorer.instance

    @property
    def stored(self) -> StoredPlan:
        return self.plan.scored.stored

    @property
    def regions(self) -> list[str]:
        return self.plan.scored.regions

    @property
    def is_national(self) -> bool:
        return len(self.instance.regions) == 1 or not (self.stored.region or self.stored.regions)

    @property
    def is_current(self) -> bool:
        return _is_current(self.stored)


def build_brief(
    database: Database,
    stored: StoredPlan,
    pick: Pick | None,
    query: str | None,
    simulation: Simulation | None,
    audit: Audit | None,
) -> Brief:
    """Gather a plan's figures on its own run. `query` is the one that chose it."""
    run = database.run(stored.run_id)
    scored = rescore_plan(database, stored, run, stored.region)
    plan, has_current = _checked(database, run, scored), CURRENT in database.reference_ids(run)
    old = _today(database, run, scored) if has_current and not _is_current(stored) else None
    rivals = rivals_of(database, run, scored)
    return Brief(
        run,
        plan,
        [stored] if stored.region else list(database.parts(stored).values()),
        pick,
        _checked(database, run, old) if old else None,
        compare(run, scored, old) if old else None,
        has_current,
        simulation,
        audit,
        rivals,
        standings(rivals, scored, not plan.breaches) if rivals else [],
        ask_again(rivals, query, stored) if query else None,
    )


def _is_current(stored: StoredPlan) -> bool:
    return stored.kind == PlanKind.REFERENCE and stored.name == CURRENT


def _today(database: Database, run: Run, plan: RescoredPlan) -> RescoredPlan | None:
    """Score today's plan in the plan's regions, if it covers them all."""
    rows, whole = database.regional_rows(run, CURRENT), named_plan(database, run, CURRENT)
    is_national = whole and not (whole.region or whole.regions)
    if not whole or not ((is_national and not plan.region) or rows.keys() >= set(plan.regions)):
        return None
    if plan.region:
        return rescore_plan(database, rows[plan.region], run, plan.region)
    today = rescore_plan(database, whole, run, None)
    return today.in_regions(plan.regions) if plan.stored.is_partial else today


def _checked(database: Database, run: Run, scored: RescoredPlan) -> BriefPlan:
    """Hold a plan to the rules afresh. A reference plan answers only for the regions shown."""
    stored, instance = scored.stored, scored.scorer.instance
    validator = PlanValidator(instance, run.rules)
    if stored.kind != PlanKind.REFERENCE:
        return BriefPlan(scored, scored.plan, validator.check(scored.plan))
    whole = labelled_reference(database, run, str(stored.name))
    breaches = validator.check(whole)
    breaches += [
        breach
        for breach in database.breaches(stored)
        if isinstance(breach, Breach) and breach.kind in _AGAINST_THE_ALLOCATION
    ]
    if len(scored.plan.districts) < len(whole.districts):
        breaches = [breach for breach in breaches if _bears_on(breach, scored)]
    return BriefPlan(scored, whole, breaches)


def _bears_on(breach: Breach, part: RescoredPlan) -> bool:
    """Tell whether a breach lies in this part of a plan, or in no part more than another."""
    by_id = part.scorer.instance.by_id
    return (
        not (breach.districts or breach.units)
        or not set(breach.districts).isdisjoint(part.plan.labels)
        or any(by_id[unit].region in part.regions for unit in breach.units)
    )
