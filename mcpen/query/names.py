"""Looking up plans and units by name, and restating a plan on another run's figures."""

import shlex
from dataclasses import dataclass

from mcpen.errors import InputError
from mcpen.model.instance import Instance, Unit
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.model.scoring import Scorer, Scores
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import fold, listed, matches, suggestion


def plan_names(database: Database, run: Run) -> dict[str, int]:
    """The ids of the picks and of the run's reference plans, which win where names clash."""
    # A reference plan for some regions only has no national row: any of its rows stands for it.
    references = database.rows(
        "SELECT name, min(plan_id) FROM plans WHERE run_id = ? AND kind = 'reference' "
        "GROUP BY name",
        [run.run_id],
    )
    return {pick.name: pick.plan.plan_id for pick in database.picks()} | dict(
        map(tuple, references)
    )


def named_plan(database: Database, run: Run, name: str) -> StoredPlan | None:
    """The plan with this id, or the reference plan or pick with this name."""
    name = name.strip()
    if name.isascii() and name.isdigit():
        return database.plan(int(name.lstrip("0")[:20] or 0))
    names = plan_names(database, run)
    found = matches(name, names)
    return database.plan(names[found[0]]) if found else None


def unknown_plan(database: Database, run: Run, name: str) -> InputError:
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
    """By id or else by name. Of several with one name, the one in `region` is meant."""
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
    """The part of the plan for one of its own run's regions."""
    if region in (None, plan.region):
        return plan
    if region not in (parts := database.parts(plan)):
        raise InputError(
            f"{plan.title} is for {plan.region or 'other regions'}, not {region}.",
            "Choose another plan or region.",
        )
    return parts[region]


@dataclass(frozen=True)
class RescoredPlan:
    """A plan, or its part in one region, on the units and people of some run."""

    stored: StoredPlan
    region: str | None
    layout: Plan
    scores: Scores
    scorer: Scorer


def rescore_plan(
    database: Database, plan: StoredPlan, run: Run, region: str | None
) -> RescoredPlan:
    """Gaps stay measured against the total of seats that the plan was drawn for."""
    instance, own_run = database.instance(run), database.run(plan.run_id)
    scorer = Scorer(instance, database.nation_seats(plan))
    if plan.region and not region and len(database.instance(own_run).regions) > 1:
        raise InputError(
            f"{plan.title} is for {plan.region}, not the whole nation.",
            f"Add --region {shlex.quote(plan.region)}.",
        )
    if own_run.instance_digest == run.instance_digest:
        part = narrowed(database, plan, region)
        return RescoredPlan(part, region, database.layout(part), part.scores, scorer)
    own = database.instance(own_run)
    if different := own.by_id.keys() ^ instance.by_id.keys():
        raise InputError(
            f"Runs {own_run.run_id} and {run.run_id} have different units: "
            f"only one has {listed(sorted(different), most=5)}.",
            "Plans can only be compared on the same units.",
        )
    if region and plan.region:
        plan = database.parts(plan).get(region, plan)
        if {u.id for u in own.regions[str(plan.region)]} != {
            u.id for u in instance.regions[region]
        }:
            raise InputError(
                f"{plan.title} covers other units than {region} in run {run.run_id}.",
                "Plans can only be compared on the same units.",
            )
    whole = database.layout(plan)
    layout = Plan(tuple(scorer.by_region(whole).get(region, ()))) if region else whole
    if not layout.districts:
        raise InputError(
            f"{plan.title} has no district in {region}.", "Choose another plan or region."
        )
    return RescoredPlan(plan, region, layout, scorer.score(whole, region), scorer)
