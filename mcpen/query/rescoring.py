"""Scoring a stored plan on the units and people of any run, so that plans can be compared."""

import shlex
from dataclasses import dataclass, replace

from mcpen.errors import InputError
from mcpen.model.plan import Numbers, Plan
from mcpen.model.scoring import Scorer, Scores
from mcpen.query.parts import regional_part
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import listed


@dataclass(frozen=True)
class RescoredPlan:
    """A plan, or its part in some regions, scored on the units and people of some run."""

    stored: StoredPlan
    region: str | None
    """None for the nation, and for several regions."""
    plan: Plan
    """Under its labels."""
    scores: Scores
    scorer: Scorer
    numbers: Numbers

    @property
    def regions(self) -> list[str]:
        """List the regions that it covers, in the run's order."""
        if self.region:
            return [self.region]
        covered = self.scorer.by_region(self.plan)
        return [region for region in self.scorer.instance.regions if region in covered]

    @property
    def lacks_regions(self) -> bool:
        """Whether it is scored as a whole, but does not cover every region of the run."""
        return not self.region and len(self.regions) < len(self.scorer.instance.regions)

    def in_regions(self, regions: list[str]) -> "RescoredPlan":
        """Keep the districts of these regions, and score them anew."""
        districts = self.scorer.by_region(self.plan)
        plan = Plan(tuple(district for region in regions for district in districts[region]))
        return replace(self, plan=plan, scores=self.scorer.score(plan))


def rescore_plan(
    database: Database, stored: StoredPlan, run: Run, region: str | None
) -> RescoredPlan:
    """Score a plan, or its part in a region, on a run's figures.

    Gaps stay measured against the total of seats that the plan was drawn for.
    """
    home = database.run(stored.run_id)
    scorer = Scorer(database.instance(run), database.nation_seats(stored))
    if stored.region and not region and len(database.instance(home).regions) > 1:
        raise InputError(
            f"{stored.title} is for {stored.region}, not the whole nation.",
            f"Add --region {shlex.quote(stored.region)}.",
        )
    if home.instance_digest == run.instance_digest:
        part = regional_part(database, stored, region)
        plan, numbers = _load(database, part)
        # The part of an answer that a read-only database could not store may be another run's.
        scores = part.scores if part.run_id == stored.run_id else scorer.score(plan)
        return RescoredPlan(part, region, plan, scores, scorer, numbers)
    if region and stored.region:
        stored = database.parts(stored).get(region, stored)
    _check_same_units(database, stored, run, region)
    whole, numbers = _load(database, stored)
    plan = Plan(tuple(scorer.by_region(whole).get(region, ()))) if region else whole
    if not plan.districts:
        raise InputError(
            f"{stored.title} has no district in {region}.", "Choose another plan or region."
        )
    return RescoredPlan(stored, region, plan, scorer.score(whole, region), scorer, numbers)


def _load(database: Database, stored: StoredPlan) -> tuple[Plan, Numbers]:
    numbered = database.load_plan(stored)
    plan = database.labelled(stored, numbered)
    return plan, dict(zip(plan.labels, numbered.numbers, strict=True))


def rescore_pair(
    database: Database, plan: StoredPlan, other: StoredPlan, run: Run, region: str | None
) -> tuple[RescoredPlan, RescoredPlan]:
    """Score two plans on a run's figures: in `region`, or else in the regions that both cover."""
    regions = database.instance(run).regions
    if not region and len(regions) > 1:
        region = next((p.region for p in (plan, other) if p.region in regions), None)
    first, second = (rescore_plan(database, stored, run, region) for stored in (plan, other))
    if region or not (plan.is_partial or other.is_partial):
        return first, second
    if not (shared := [name for name in first.regions if name in second.regions]):
        raise InputError(
            f"{plan.title} is for {listed(first.regions)}, and {other} for "
            f"{listed(second.regions)}.",
            "Choose plans that have a region in common.",
        )
    if len(shared) == 1 and len(regions) > 1:
        return rescore_pair(database, plan, other, run, shared[0])
    first, second = first.in_regions(shared), second.in_regions(shared)
    if len(regions) == 1 and first.plan.assignment.keys() != second.plan.assignment.keys():
        raise InputError(
            f"{plan.title} and {other} cover different parts of run {run.run_id}'s one region.",
            "Plans can only be compared on the same units.",
        )
    return first, second


def _check_same_units(database: Database, stored: StoredPlan, run: Run, region: str | None) -> None:
    advice = "Plans can only be compared on the same units."
    instance, home = database.instance(run), database.instance(database.run(stored.run_id))
    if different := home.by_id.keys() ^ instance.by_id.keys():
        raise InputError(
            f"Runs {stored.run_id} and {run.run_id} have different units: "
            f"only one has {listed(sorted(different), most=5)}.",
            advice,
        )
    if region and stored.region:
        units = {unit.id for unit in home.regions[stored.region]}
        if units != {unit.id for unit in instance.regions[region]}:
            raise InputError(
                f"{stored.title} covers other units than {region} in run {run.run_id}.", advice
            )
