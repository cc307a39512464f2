"""Looking up plans and units by name."""

from mcpen.errors import InputError
from mcpen.model.instance import Instance, Unit
from mcpen.model.reference import CURRENT
from mcpen.query.fingerprints import fingerprinted_plan, unknown_fingerprint
from mcpen.query.parts import whole_reference
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import fold, listed, matches, suggestion


def plan_names(database: Database, run: Run) -> dict[str, int]:
    """Map names to ids: of the picks, and of the run's reference plans, which win a clash."""
    picks = {pick.name: pick.plan.plan_id for pick in database.picks()}
    return picks | database.reference_ids(run)


def named_plan(database: Database, run: Run, name: str) -> StoredPlan | None:
    """Find the plan with this id, name or fingerprint.

    A name is that of a reference plan, a pick, or another run's saved plan.
    """
    name = name.strip()
    if name.isascii() and name.isdigit():
        return _numbered(database, run, name)
    names = plan_names(database, run)
    if not (found := matches(name, names)):
        return _saved_in_other_run(database, name) or fingerprinted_plan(database, run, name)
    plan = database.plan(names[found[0]])
    is_reference_name = found[0] in database.reference_ids(run)
    return whole_reference(database, plan) if is_reference_name else plan


def _numbered(database: Database, run: Run, digits: str) -> StoredPlan | None:
    """Find a plan by digits alone: its id, or a fingerprint that happens to have no letter."""
    plan_id = int(digits.lstrip("0")[:20] or 0)
    by_id = database.plans_by_id([plan_id]).get(plan_id)
    if by_id and not digits.startswith("0"):
        return by_id
    if found := fingerprinted_plan(database, run, digits) or by_id:
        return found
    return None if unknown_fingerprint(database, digits) else database.plan(plan_id)


def _saved_in_other_run(database: Database, name: str) -> StoredPlan | None:
    """Find a saved plan in any run, unless its name stands for different plans."""
    if fold(name) == CURRENT:  # Each run has its own, or none.
        return None
    plans = [
        whole_reference(database, database.plan(plan_id))
        for saved_name, plan_id in database.saved_plans()
        if fold(saved_name) == fold(name)
    ]
    if len({plan.fingerprint for plan in plans}) > 1:
        raise InputError(
            f"Runs {listed([str(plan.run_id) for plan in plans])} have different plans named "
            f"'{name}'.",
            "Choose one with --run. For `solve`, export that plan, and name its file.",
        )
    return plans[-1] if plans else None


def unknown_plan(database: Database, run: Run, name: str) -> InputError:
    """Make the error for a name that no plan has."""
    if fold(name) == CURRENT:
        return InputError(
            f"Run {run.run_id} has no current plan.",
            "Name another plan, or add current-plan.csv to the instance and solve again.",
        )
    if error := unknown_fingerprint(database, name):
        return error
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
