"""From format 1, which stored a breach only as a sentence."""

import re

from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.validation import Breach, BreachKind, PlanValidator
from mcpen.store.breaches import breach_columns
from mcpen.store.migrations.migration import Migration
from mcpen.store.records import Run

# How format 1 began its sentences. These stay as they are, however breaches are worded later.
_OPENINGS = {
    BreachKind.UNASSIGNED: "No district holds ",
    BreachKind.REPEATED: "More than one district holds ",
    BreachKind.DISCONNECTED: "District {districts[0]} is in ",
    BreachKind.CROSSES_REGIONS: "District {districts[0]} lies in ",
    BreachKind.TOO_FEW_SEATS: "District {districts[0]} has ",
    BreachKind.TOO_MANY_SEATS: "District {districts[0]} has ",
    BreachKind.PAIR_SEPARATED: "{units[0]} and {units[1]} must be together",
    BreachKind.PAIR_JOINED: "{units[0]} and {units[1]} must be apart",
    BreachKind.WRONG_TOTALS: "It has ",
}
_SEATS_DO_NOT_FIT = re.compile(r"The leading allocation gives it (-?\d+) seats")
_REMAINDER_DOES_NOT_FIT = re.compile(r"Its districts/seats, .* regions (-?\d+)/(-?\d+)")


def fill_breach_data(migration: Migration) -> None:
    """Check each reference plan again, and store each breach's data beside its sentence."""
    for run in migration.runs():
        names = migration.rows("SELECT DISTINCT name FROM breaches WHERE run_id = ?", [run.run_id])
        for (name,) in names:
            _fill_plan(migration, run, name)


def _fill_plan(migration: Migration, run: Run, name: str) -> None:
    instance, plan = migration.instance(run), migration.load_reference(run, name)
    if not plan.districts or not all(d.units <= instance.by_id.keys() for d in plan.districts):
        return  # The file is damaged, which `verify` reports.
    found = PlanValidator(instance, run.rules).check(plan)
    by_opening = {_opening(instance, b): b for b in found if b.kind in _OPENINGS}
    of_plan, key = "run_id = ? AND name = ?", (run.run_id, name)
    for number, text in migration.rows(f"SELECT number, breach FROM breaches WHERE {of_plan}", key):
        matching = (breach for opening, breach in by_opening.items() if text.startswith(opening))
        if breach := next(matching, None) or _misfit(run, plan, text):
            migration.connection.execute(
                "UPDATE breaches SET kind = ?, districts = ?, units = ?, regions = ?, numbers = ?,"
                f" kept = ? WHERE {of_plan} AND number = ?",
                (*breach_columns(breach), *key, number),
            )


def _opening(instance: Instance, breach: Breach) -> str:
    units = [instance.by_id[unit] for unit in breach.units[:2]]
    return _OPENINGS[breach.kind].format(districts=breach.districts, units=units)


def _misfit(run: Run, plan: Plan, sentence: str) -> Breach | None:
    """Read a partial plan's misfit from its sentence, as the allocation may have changed since."""
    numbers = {"districts": len(plan.districts), "seats": plan.seats}
    if match := _SEATS_DO_NOT_FIT.match(sentence):
        numbers |= {"seats": int(match[1]), "min_seats": run.min_seats, "max_seats": run.max_seats}
        return Breach(BreachKind.SEATS_DO_NOT_FIT, numbers=numbers)
    if match := _REMAINDER_DOES_NOT_FIT.match(sentence):
        numbers |= {"other_districts": int(match[1]), "other_seats": int(match[2])}
        return Breach(BreachKind.REMAINDER_DOES_NOT_FIT, numbers=numbers)
    return None
