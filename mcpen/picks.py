"""Starring plans, under names that work wherever a plan does."""

import re
import shlex

from mcpen.errors import InputError, ReadOnlyError
from mcpen.model.criteria import CRITERIA
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.query.parser import KEYWORDS, parse
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, Pick, StoredPlan
from mcpen.text import fold, matches, suggestion

_LONGEST_NAME = 60
_NUMBER = re.compile(r"[-+]?[\d.,_]*\d[\d.,_]*(e[-+]?\d+)?\s*(km|m|%)?")


def pick(database: Database, plan: StoredPlan, name: str, note: str | None) -> Pick:
    """Star the plan under this name. If it is starred already, that renames it."""
    from mcpen.store.picks import save_pick  # SQLModel is slow to import.

    name = " ".join(name.split())
    if fault := _fault(database, name):
        raise InputError(
            f"A pick cannot be named '{name}': {fault}.", "Try a name such as compact_a."
        )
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


def _fault(database: Database, name: str) -> str | None:
    folded = fold(name)
    references = [
        row[0] for row in database.rows("SELECT DISTINCT name FROM plans WHERE kind = 'reference'")
    ]
    if not folded or len(name) > _LONGEST_NAME:
        return f"a name has 1 to {_LONGEST_NAME} characters"
    if not name.isprintable() or '"' in name:
        return "a name has no control characters or double quotes"
    if _NUMBER.fullmatch(folded):
        return "it would be read as a number"
    criteria = [fold(word).rstrip("*") for c in CRITERIA for word in (c.name, c.column)]
    if folded.rstrip("*") in (*KEYWORDS, *criteria) or _is_query(name):
        return "it would be read as part of a query"
    if folded in map(fold, [CURRENT, PHASE_ONE, *references]):
        return "that is a reference plan's name"
    return None


def _is_query(name: str) -> bool:
    try:
        return bool(parse(name))
    except InputError:
        return False
