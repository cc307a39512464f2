"""Looking up plans and units by name, and scoring a stored plan on the figures of any run."""

import shlex
from dataclasses import dataclass, replace

from mcpen.errors import InputError
from mcpen.model.instance import Instance, Unit
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.model.scoring import Scorer, Scores
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, Run, StoredPlan
from mcpen.support.text import fold, listed, matches, suggestion


def plan_names(database: Database, run: Run) -> dict[str, int]:
    """Map names to ids: of the picks, and of the run's reference plans, which win a clash."""
    picks = {pick.name: pick.plan.plan_id for pick in database.picks()}
    return picks | database.reference_ids(run)


def named_plan(database: Database, run: Run, name: str) -> StoredPlan | None:
    """Find the plan with this id, or the reference plan or pick with this name."""
    name = name.strip()
    if name.isascii() and name.isdigit():
        return database.plan(int(name.lstrip("0")[:20] or 0))
    names = plan_names(database, run)
    if not (found := matches(name, names)):
        return None
    plan = database.plan(names[found[0]])
    is_reference_name = found[0] in database.reference_ids(run)
    return whole_reference(database, plan) if is_reference_name else plan


def whole_reference(database: Database, row: StoredPlan) -> StoredPlan:
    """Join the regional rows of a reference plan that has several, but none for the nation.

    The result has the first row's id, and no region. Any other plan is returned as it is.
    """
    if row.kind != PlanKind.REFERENCE or not row.region:
        return row
    run, name = database.run(row.run_id), str(row.name)
    rows = database.regional_rows(run, name)
    if len(rows) == 1 or name in database.references(run):
        return row
    instance, plan = database.instance(run), database.load_reference(run, name)
    part_ids = tuple(rows[region].plan_id for region in instance.regions if region in rows)
    return replace(
        row,
        plan_id=min(part_ids),
        fingerprint=plan.fingerprint,
        region=None,
        districts=len(plan.districts),
        seats=plan.seats,
        scores=Scorer(instance, database.nation_seats(row)).score(plan),
        part_ids=part_ids,
    )


def is_partial(plan: StoredPlan) -> bool:
    """Tell whether a plan covers several regions, but not the nation."""
    return plan.kind == PlanKind.REFERENCE and bool(plan.part_ids)


def covered_regions(database: Database, plan: StoredPlan) -> list[str]:
    """List the regions that a plan covers, in its run's order."""
    if plan.region:
        return [plan.region]
    regions = database.instance(database.run(plan.run_id)).regions
    covered = database.parts(plan) if is_partial(plan) else regions
    return [region for region in regions if region in covered]


def require_one_row(database: Database, plan: StoredPlan, action: str) -> None:
    """Refuse a partial plan, where `action` is a verb that needs one region or the nation."""
    if is_partial(plan):
        regions = covered_regions(database, plan)
        raise InputError(
            f"{plan.title} is for {listed(regions)}, not for one region or the whole nation.",
            f"To {action} one of its regions, add --region, as in "
            f"--region {shlex.quote(regions[0])}.",
        )


def unknown_plan(database: Database, run: Run, name: str) -> InputError:
    """Make the error for a name that no plan has."""
    if fold(name) == CURRENT:
        return InputError(
            f"Run {run.run_id} has no current plan.",
            "Name another plan, or add current-plan.csv to the instance and solve again.",
        )
    names = list(plan_names(database, run))
    return InputError(
        f"No plan is named '{name}' in run {run.run_id}{suggestion(name, names)}",
        f"The names are {listed(names, most=12)}." if names else "Give a plan's id.",
    )


def find_unit(instance: Instance, name: str, region: str | None = None) -> Unit:
    """Find a unit by id, or else by name. Of several with one name, that in `region` is meant."""
    found = [instance.by_id[unit_id] for unit_id in matches(name, instance.by_id)]
    spellings = set(matches(name, (unit.name for unit in instance.units)))
    found = found or [unit for unit in instance.units if unit.name in spellings]
    found = found or [u for u in instance.units if u.id.isdigit() and u.id.lstrip("0") == name]
    found = [unit for unit in found if unit.region == region] or found
    if not found:
        raise InputError(
            f"No unit '{name}'{suggestion(name, (unit.name for unit in instance.units))}"
        )
    if len(found) > 1:
        raise InputError(
            f"'{name}' could be {listed([str(unit) for unit in found])}.", "Give its id."
        )
    return found[0]


def narrowed(database: Database, plan: StoredPlan, region: str | None) -> StoredPlan:
    """Find the plan's part in one of its run's regions."""
    if region in (None, plan.region):
        return plan
    if region not in (parts := database.parts(plan)):
        covered = listed(list(parts)) if is_partial(plan) else plan.region or "other regions"
        raise InputError(
            f"{plan.title} is for {covered}, not {region}.", "Choose another plan or region."
        )
    return parts[region]


@dataclass(frozen=True)
class RescoredPlan:
    """A plan, or its part in some regions, scored on the units and people of some run."""

    stored: StoredPlan
    region: str | None
    """None for the nation, and for several regions."""
    plan: Plan
    scores: Scores
    scorer: Scorer

    @property
    def regions(self) -> list[str]:
        """List the regions that it covers, in the run's order."""
        if self.region:
            return [self.region]
        covered = self.scorer.by_region(self.plan)
        return [region for region in self.scorer.instance.regions if region in covered]

    @property
    def is_partial(self) -> bool:
        """Tell whether it stands for several regions, but not the nation."""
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
        part = narrowed(database, stored, region)
        plan = database.load_plan(part)
        # The part of an answer that a read-only database could not store may be another run's.
        scores = part.scores if part.run_id == stored.run_id else scorer.score(plan)
        return RescoredPlan(part, region, plan, scores, scorer)
    if region and stored.region:
        stored = database.parts(stored).get(region, stored)
    _check_same_units(database, stored, run, region)
    whole = database.load_plan(stored)
    plan = Plan(tuple(scorer.by_region(whole).get(region, ()))) if region else whole
    if not plan.districts:
        raise InputError(
            f"{stored.title} has no district in {region}.", "Choose another plan or region."
        )
    return RescoredPlan(stored, region, plan, scorer.score(whole, region), scorer)


def rescore_pair(
    database: Database, plan: StoredPlan, other: StoredPlan, run: Run, region: str | None
) -> tuple[RescoredPlan, RescoredPlan]:
    """Score two plans on a run's figures: in `region`, or else in the regions that both cover."""
    regions = database.instance(run).regions
    if not region and len(regions) > 1:
        region = next((p.region for p in (plan, other) if p.region in regions), None)
    first, second = (rescore_plan(database, stored, run, region) for stored in (plan, other))
    if region or not (is_partial(plan) or is_partial(other)):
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
