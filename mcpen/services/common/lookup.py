"""Finding the plan that a PLAN argument means, and the names that one may have."""

from dataclasses import dataclass, field

from mcpen.errors import InputError
from mcpen.query.fingerprints import as_fingerprint
from mcpen.query.language.parser import expected_after
from mcpen.query.names import named_plan, plan_names, unknown_plan
from mcpen.query.parts import regional_part, whole_reference
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope, split_region
from mcpen.render.plans import coverage_note
from mcpen.services.common.answers import noted_answer
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, Run, RunLike, StoredPlan
from mcpen.support.progress import Observer
from mcpen.support.text import listed

PlanLike = StoredPlan | int | str
"""A plan, its id or fingerprint, the name of a reference plan or pick, or a query."""
SILENT = Observer()
"""The default observer of services that are too quick to be stopped."""


@dataclass
class NoteCollector(Observer):
    """An observer that keeps the warnings, for a front end that has no stream to print them to."""

    lines: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.lines.append(text)


def find_run(database: Database, run_id: RunLike | None) -> Run:
    """Find a run; by default, the newest finished one."""
    return database.run(run_id)


def find_plan(
    database: Database,
    plan: PlanLike,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> StoredPlan:
    """Find a plan by its id, its name, its fingerprint or a query.

    With a region, a query is put to its archive, and any other plan is narrowed to it.
    The observer hears how a query was answered: from which archive, and with what caveats.
    """
    found = find_whole_plan(database, plan, run_id, region, observer)
    if region is None:
        return found
    name, quota = split_region(database, database.run(found.run_id), region)
    part = regional_part(database, found, name)
    if quota not in (None, (part.districts, part.seats)) and part.kind != PlanKind.REFERENCE:
        observer.warn(f"{found.title} has {part.districts}/{part.seats} in {name}, not {quota}.")
    return part


def find_whole_plan(
    database: Database,
    plan: PlanLike,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> StoredPlan:
    """Find a plan as `find_plan` does, but do not narrow it."""
    if isinstance(plan, StoredPlan):
        return plan
    text, run = str(plan), database.run(run_id)
    if found := named_plan(database, run, text) or _unstored_nation(database, run, text):
        prefix = as_fingerprint(text)
        if prefix and found.fingerprint.startswith(prefix) and found.run_id != run.run_id:
            observer.warn(f"Run {run.run_id} lacks that plan. It is taken from run {found.run_id}.")
        if not region and found.region and (whole := whole_reference(database, found)).is_partial:
            observer.warn(
                f"Plan {found.plan_id} is only the part of {whole.title} in {found.region}. "
                f"Give that name for {listed(whole.regions)}."
            )
        return found
    first_word = text.split()[0] if text.split() else ""
    if len(text.split()) <= 1 and not expected_after(first_word + " "):
        raise unknown_plan(database, run, text)
    scope = find_scope(database, run_id, region)
    runner = QueryRunner(scope, text)
    observer.warn(scope.describe())
    answer = noted_answer(runner)
    if len(answer.plans) > 1:
        raise InputError(
            f"That query gives {len(answer.plans):,} plans, and one is needed here.",
            "Drop `top`, or give it a goal such as `min D`.",
        )
    for line in answer.remarks:
        observer.warn(line)
    return answer.plans[0]


def is_fingerprint(text: str) -> bool:
    """Tell whether a text reads as a fingerprint or its start, as no query does."""
    return bool(as_fingerprint(text))


def _unstored_nation(database: Database, run: Run, text: str) -> StoredPlan | None:
    """Look for a fingerprint among the run's combinations that no query has given yet."""
    if not (prefix := as_fingerprint(text)):
        return None
    from mcpen.query.national.recovery import combination_with  # Slow to import.

    return combination_with(database, run, prefix)


def coverage_notes(plan: StoredPlan) -> list[str]:
    """Say so if a plan that could be taken for the nation's covers only some regions."""
    return [coverage_note(plan)] if plan.is_partial else []


def known_plans(database: Database, run_id: RunLike | None) -> list[str]:
    """List the names of the picks, and of the run's reference plans."""
    return list(plan_names(database, database.run(run_id)))


def known_regions(database: Database, run_id: RunLike | None) -> list[str]:
    """List the names of the run's regions."""
    return list(database.instance(database.run(run_id)).regions)
