"""Looking up a plan by its fingerprint, which is the same in every database."""

import re

from mcpen.errors import InputError
from mcpen.query.parts import whole_reference
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, Run, RunStatus, StoredPlan
from mcpen.support.text import listed

MIN_PREFIX = 8
"""The fewest characters that name a plan. With fewer, one plan would often pass for another."""
_PREFIX = re.compile(f"[0-9a-f]{{{MIN_PREFIX},16}}")
_TOO_SHORT = re.compile(f"[0-9a-f]{{4,{MIN_PREFIX - 1}}}")
_KINDS = (
    *(PlanKind.NATIONAL, PlanKind.ARCHIVE, PlanKind.FOUND),
    *(PlanKind.RETIRED, PlanKind.EDITED, PlanKind.REFERENCE),
)
"""Of one run's rows for the same plan, the first of these is meant, as it works in most places."""


def as_fingerprint(text: str) -> str | None:
    """Read a fingerprint, or its start, in either letter case."""
    text = text.strip().lower()
    return text if _PREFIX.fullmatch(text) else None


def fingerprinted_plan(database: Database, run: Run, text: str) -> StoredPlan | None:
    """Find the stored plan whose fingerprint starts so: in this run, or else in the newest."""
    if not (prefix := as_fingerprint(text)):
        return None
    plans = database.plans_by_fingerprint(prefix) or [
        plan for plan in _partial_plans(database) if plan.fingerprint.startswith(prefix)
    ]
    if len(fingerprints := sorted({plan.fingerprint for plan in plans})) > 1:
        raise InputError(
            f"{len(fingerprints)} plans have fingerprints that start with {prefix}: "
            f"{listed(fingerprints)}.",
            "Give more of it.",
        )
    finished = {other.run_id for other in database.runs() if other.status == RunStatus.FINISHED}
    return min(
        plans,
        key=lambda plan: (
            plan.run_id != run.run_id,
            plan.run_id not in finished,
            -plan.run_id,
            _KINDS.index(plan.kind),
            plan.plan_id,
        ),
        default=None,
    )


def _partial_plans(database: Database) -> list[StoredPlan]:
    """List the reference plans for several regions, whose fingerprints no row has."""
    ids = [plan_id for run in database.runs() for plan_id in database.reference_ids(run).values()]
    wholes = (whole_reference(database, row) for row in database.plans_by_id(ids).values())
    return [plan for plan in wholes if plan.is_partial]


def unknown_fingerprint(database: Database, text: str) -> InputError | None:
    """Make the error for a text that no plan answers to, if it looks like a fingerprint."""
    if prefix := as_fingerprint(text):
        what = "id or fingerprint" if prefix.isdigit() else "fingerprint"
        return InputError(
            f"No plan in {database.path} has the {what} {prefix}.",
            "Repeat the run that drew it, or score its file with `mcpen evaluate FILE --save NAME`."
            " A national plan is only stored once a query has given it: ask the query that chose "
            "it, or the `parts_query` that `mcpen show --format json` gives where it is stored.",
        )
    start = text.strip().lower()
    if _TOO_SHORT.fullmatch(start) and database.plans_by_fingerprint(start):
        return InputError(
            f"No plan has the {'id' if start.isdigit() else 'name'} {start}.",
            f"If that starts a fingerprint, give at least {MIN_PREFIX} of its 16 characters.",
        )
    return None


def parts_query(database: Database, plan: StoredPlan) -> str | None:
    """Write the query that builds a national plan from its regions' fingerprints.

    It works in any database that has those regional plans. Other kinds of plan have none.
    """
    if plan.kind != PlanKind.NATIONAL:
        return None
    parts = database.parts(plan)
    regions = database.instance(database.run(plan.run_id)).regions
    return f"min MAL where includes({', '.join(parts[region].fingerprint for region in regions)})"
