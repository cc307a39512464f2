"""Starring plans, under names that work wherever a plan does."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mcpen.errors import InputError, NoAnswerError
from mcpen.query.fingerprints import as_fingerprint
from mcpen.query.language.completion import quoted
from mcpen.query.language.parser import parse
from mcpen.query.names import named_plan
from mcpen.query.parts import require_one_row
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, scope_of_plan
from mcpen.services.common.lookup import SILENT, PlanLike, find_plan
from mcpen.services.common.naming import pick_name
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import Pick, PlanKind, Run, RunLike, RunStatus, StoredPlan
from mcpen.support.progress import Observer
from mcpen.support.text import listed, matches, suggestion

if TYPE_CHECKING:
    from mcpen.query.listing import Listing

NO_PICKS = "There are no picks yet."
HOW_TO_PICK = "Star a plan with `mcpen pick PLAN --name NAME`."


@dataclass(frozen=True)
class PickResult(Result):
    """A pick that has just been saved or removed."""

    pick: Pick
    notes: Sequence[str] = ()

    def as_rows(self) -> Rows:
        row = self.pick.as_row()
        return Rows(list(row), [row])


@dataclass(frozen=True)
class PickList(Result):
    """Picks, by their plans' ids. Each row is one of `v_plans`, with `note` and `query`."""

    picks: list[Pick]
    plan_columns: Sequence[str]
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        return Rows([*self.plan_columns, "note", "query"], [pick.as_row() for pick in self.picks])


def pick_plan(
    database: Database,
    plan: PlanLike,
    name: str | None,
    note: str | None = None,
    *,
    rename: bool = False,
    query: str | None = None,
    listed_by: str | None = None,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> PickResult:
    """Star a plan, or change a pick's name or note. None leaves either as it is.

    A query can land on a plan that is picked already, so a pick is only renamed if `plan` is its
    name, or with `rename`. The pick records `query`, which the plan must pass. Without that, a
    pick with no query yet records `plan` if that is one, or else `listed_by`, which is not checked.
    """
    from mcpen.store.picks import save_pick  # SQLModel is slow to import.

    found = find_plan(database, plan, run_id, region, observer)
    require_one_row(found, "pick")
    earlier = pick_of(database, found)
    if earlier and name and not rename and not matches(earlier.name, [str(plan), name]):
        raise InputError(
            f"Plan {found.plan_id} is already picked as '{earlier.name}'.",
            f"To rename it: mcpen pick {shlex.quote(earlier.name)} --name {shlex.quote(name)}",
        )
    if name is None:
        if not earlier:
            raise InputError("A new pick needs a name.", "Give one with --name.")
        name = earlier.name
    if not earlier or name != earlier.name:  # An old name stays, though it may be a keyword now.
        name = pick_name(database, name)
    if query is not None:
        query = _checked_query(database, found, query.strip())
    elif not (earlier and earlier.query):
        is_answer = isinstance(plan, str) and is_query(database, database.run(run_id), plan)
        query = str(plan).strip() if is_answer else listed_by
    save_pick(database, found.plan_id, name, _storable(note), _storable(query))
    return PickResult(next(pick for pick in database.picks() if pick.name == name))


def is_query(database: Database, run: Run, plan: str) -> bool:
    """Tell a query from the other ways to name a plan."""
    return not (as_fingerprint(plan) or named_plan(database, run, plan))


def _checked_query(database: Database, plan: StoredPlan, text: str) -> str:
    """Give what to record of a query that is said to have chosen a plan, or refuse it."""
    from mcpen.query.listing import Listing  # numpy is slow to import.

    with suppress(NoAnswerError):
        listing = Listing.answering(QueryRunner(scope_of_plan(database, plan), text), [])
        if recorded := query_behind(listing, plan):
            return recorded
    raise InputError(
        f"{plan.title} is not among the plans that `{text}` gives.",
        "Give the query that it was shortlisted by, or drop --query.",
    )


def _storable(text: str | None) -> str | None:
    """Replace the bytes of a shell argument that are not text, which SQLite would refuse."""
    return text and text.encode(errors="replace").decode()


def query_behind(listing: Listing, plan: StoredPlan) -> str | None:
    """Give the query to record for a listed plan: its goals only if the plan answers them."""
    is_drawn = plan.kind not in (PlanKind.REFERENCE, PlanKind.EDITED)
    if not (listing.text and is_drawn and listing.row_of(plan) is not None):
        return None
    if plan.plan_id in listing.answers:
        return listing.text
    return parse(listing.text).conditions or None


def pick_of(database: Database, plan: StoredPlan) -> Pick | None:
    """Find the pick of this plan, if it is starred."""
    return next((pick for pick in database.picks() if pick.plan.plan_id == plan.plan_id), None)


def list_picks(database: Database, *, run_id: RunLike | None = None) -> PickList:
    """List the picks of every run, or of one."""
    picks = database.picks()
    if run_id is not None:
        run = database.run(run_id)
        picks = [pick for pick in picks if pick.plan.run_id == run.run_id]
    notes = [] if picks else [f"{NO_PICKS} {HOW_TO_PICK}"]
    return PickList(picks, database.columns("v_plans"), notes)


def unpick(database: Database, name: str) -> PickResult:
    """Unstar the pick with this name, plan id or fingerprint. The plan stays."""
    from mcpen.store.picks import delete_pick

    picks = {key: pick for pick in database.picks() for key in (pick.name, str(pick.plan.plan_id))}
    prefix = as_fingerprint(name)
    cited = [p.name for p in database.picks() if prefix and p.plan.fingerprint.startswith(prefix)]
    if not matches(name, picks) and len(cited) > 1:
        raise InputError(f"{name} could be {listed(cited)}.", "Give the pick's name.")
    if not (found := matches(name, picks) or cited):
        raise InputError(f"No pick '{name}'{suggestion(name, picks)}", "`mcpen picks` lists them.")
    pick = picks[found[0]]
    delete_pick(database, pick.plan.plan_id)
    return PickResult(pick, [f"Its note was: {pick.note}"] if pick.note else [])


def nation_around(database: Database, picks: Sequence[Pick]) -> tuple[Scope, str]:
    """Give the scope and the query for the nation with the lowest MAL around regional picks.

    The other regions come from a run that drew them all and that `includes` the picks: a finished
    one if it can be, and then a pick's own or else the newest.
    """
    text = f"min MAL where includes({', '.join(quoted(pick.name) for pick in picks)})"
    homes = [database.run(pick.plan.run_id) for pick in picks]
    runs = [run for run in [*homes, *reversed(database.runs())] if run.mal_best is not None]
    for run in sorted(runs, key=lambda run: run.status != RunStatus.FINISHED):
        with suppress(InputError):
            return QueryRunner(Scope(database, run), text).query.scope, text
    return Scope(database, homes[0]), text  # Asked there, the query says what is wrong.
