"""The lists that the main screen offers."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from textual.app import App

from mcpen.model.criteria import Criterion
from mcpen.model.instance import Unit
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, PHASE_ONE, SEATS_ONLY
from mcpen.render.criteria import explained, labelled
from mcpen.render.table import TextTable
from mcpen.render.values import format_compact, format_count
from mcpen.services.browse import Scope, archive_contents, list_scopes, other_plans
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import fold
from mcpen.tui.background import notify
from mcpen.tui.questions import glossary, ready_questions
from mcpen.tui.screens.dialogs import Chooser

Choice = TypeVar("Choice")

_REFERENCES = {
    CURRENT: "today's plan",
    SEATS_ONLY: "today's, reseated",
    PHASE_ONE: "may be in pieces",
}


def choose_query(app: App[Any], run: Run, has_today: bool, chosen: Callable[[str], object]) -> None:
    """Offer questions in plain words, each with its query and what that query's names mean."""
    ready = ready_questions(run, has_today)
    table, texts = TextTable(("Plan", "Query"), "<<", [*ready.items()], "Ask"), [*ready.values()]
    _offer(app, table, texts, chosen, details=[glossary(run, text) for text in texts])


def choose_scope(app: App[Any], scope: Scope, chosen: Callable[[Scope], object]) -> None:
    """Offer the nation, and each region with each number of districts and seats that has plans."""
    scopes, total = list_scopes(scope), scope.run.rules.total
    if len(scopes) > 1 and all(choice.is_whole_map for choice in scopes):
        notify(app, "This map has no regions to choose from.")
        return
    rows = [("The nation", str(total.districts), str(total.seats), "", "")]
    details = ["A query here tries every combination of the regions' plans."]
    for archive in (choice.archive for choice in scopes if choice.archive):
        plans = format_count(archive.plans + archive.found)
        share = "✓" if archive.is_leading else ""
        rows.append((archive.region, str(archive.districts), str(archive.seats), plans, share))
        details.append(f"{archive}: {archive_contents(archive)}.")
    columns = "Region", "Districts", "Seats", "Plans", "As in the most equal nation"
    table = TextTable(columns, "<>>><", rows, "Region")
    _offer(app, table, scopes, chosen, scopes.index(scope), details)


def choose_criterion(
    app: App[Any], run: Run, title: str, chosen: Callable[[Criterion], object]
) -> None:
    """Offer the criteria that the run has scored."""
    rows = [(criterion.name, explained(criterion)) for criterion in run.scored]
    _offer(app, TextTable(("Criterion", ""), "<<", rows, title), run.scored, chosen)


def choose_unit(
    app: App[Any], units: Sequence[Unit], plan: Plan, chosen: Callable[[Unit], object]
) -> None:
    """Offer units by name, each with its district in the plan."""
    units, district = sorted(units, key=lambda unit: fold(unit.name)), plan.assignment
    rows = [(u.name, u.id, district.get(u.id, "none"), format_count(u.population)) for u in units]
    _offer(
        app, TextTable(("Unit", "Id", "District", "People"), "<<>>", rows, "Find"), units, chosen
    )


def choose_other_plan(app: App[Any], scope: Scope, chosen: Callable[[StoredPlan], object]) -> None:
    """Offer the plans that are in no archive."""
    run, others = scope.run, other_plans(scope)
    rows = [
        (
            str(plan),
            f"edited from {parent}" if parent else _REFERENCES.get(plan.name or "", "reference"),
            *(format_compact(c, plan.scores[c.column]) for c in run.criteria[:3]),
        )
        for plan, parent in others
    ]
    columns = "Plan", "Kind", *map(labelled, run.criteria[:3])
    align = "<<".ljust(len(columns), ">")
    plans = [other.plan for other in others]
    _offer(app, TextTable(columns, align, rows, "Edited and reference plans"), plans, chosen)


def _offer(
    app: App[Any],
    table: TextTable,
    choices: Sequence[Choice],
    chosen: Callable[[Choice], object],
    start: int = 0,
    details: Sequence[str] = (),
) -> None:
    def closed(row: int | None) -> None:
        if row is not None:
            chosen(choices[row])

    app.push_screen(Chooser(table, start, details), closed)
