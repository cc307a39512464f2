"""Starring plans, under names that work wherever a plan does."""

import shlex

from mcpen.errors import InputError, ReadOnlyError
from mcpen.services.naming import pick_name
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, Pick, StoredPlan
from mcpen.support.text import matches, suggestion


def pick(database: Database, plan: StoredPlan, name: str, note: str | None) -> Pick:
    """Star the plan under this name. If it is starred already, that renames it."""
    from mcpen.store.picks import save_pick  # SQLModel is slow to import.

    name = pick_name(database, name)
    if plan.plan_id == UNSTORED:
        raise ReadOnlyError(f"{database.path} is read-only.", "Pick in a copy of it, with --db.")
    save_pick(database, plan.plan_id, name, note and note.encode(errors="replace").decode())
    return next(saved for saved in database.picks() if saved.name == name)


def pick_as_asked(
    database: Database, plan: StoredPlan, asked: object, name: str | None, note: str | None
) -> Pick:
    """As `pick`, but a pick is only renamed if it was `asked` for by its name."""
    earlier = next((one.name for one in database.picks() if one.plan.plan_id == plan.plan_id), None)
    if earlier and name and not matches(earlier, [str(asked), name]):
        raise InputError(
            f"Plan {plan.plan_id} is already picked as '{earlier}'.",
            f"To rename it: mcpen pick {shlex.quote(earlier)} --name {shlex.quote(name)}",
        )
    if (name := earlier if name is None else name) is None:
        raise InputError("A new pick needs a name.", "Give one with --name.")
    return pick(database, plan, name, note)


def unpick(database: Database, name: str) -> Pick:
    """Unstar the pick with this name or plan id. The plan stays."""
    from mcpen.store.picks import delete_pick

    picks = {key: one for one in database.picks() for key in (one.name, str(one.plan.plan_id))}
    if not (found := matches(name, picks)):
        raise InputError(f"No pick '{name}'{suggestion(name, picks)}", "`mcpen picks` lists them.")
    delete_pick(database, picks[found[0]].plan.plan_id)
    return picks[found[0]]
