"""The lists that the main screen offers."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from textual.app import App

from mcpen.model.criteria import PAPER_CRITERIA, Criterion
from mcpen.model.instance import Unit
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.render.table import TextTable
from mcpen.render.values import format_compact, format_count
from mcpen.services.browse import Scope, list_scopes, other_plans
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import fold
from mcpen.tui.screens.dialogs import Chooser

Choice = TypeVar("Choice")

READY_QUESTIONS = {
    "Most equal votes": "min MAL",
    "Fairest to the worst-off district": "min MAL given MAL_j*",
    "Most compact, of the most equal": "min D given MAL*",
    "Most compact, nearly as equal": "min D given MAL* within 10%",
    "Big cities apart, of the most equal": "min G given MAL*",
    "Far-flung towns, of the most equal": "max T given MAL*",
    "A balance of all the criteria": "compromise",
    "A balance, with votes more equal": "compromise where MAL < current",
    "Most equal, and as compact as today": "min MAL where D <= current",
    "Better than today in every way": "min MAL where dominates current",
    "Least change, of the most equal": "closest to current given MAL*",
    "Every plan": "",
}


def choose_query(app: App[Any], run: Run, has_today: bool, chosen: Callable[[str], object]) -> None:
    """Offer questions in plain words, for those who have not read the paper."""
    ready = (
        READY_QUESTIONS if set(PAPER_CRITERIA) <= set(run.criteria) else _ready_for(run.criteria)
    )
    rows = [(words, text) for words, text in ready.items() if has_today or CURRENT not in text]
    _offer(app, TextTable(("Plan", "Query"), "<<", rows, "Ask"), [text for _, text in rows], chosen)


def _ready_for(criteria: Sequence[Criterion]) -> dict[str, str]:
    return {
        **{criterion.gist: criterion.goal for criterion in criteria},
        "A balance of all the criteria": "compromise",
        "Better than today in every way": f"{criteria[0].goal} where dominates current",
        "Every plan": "",
    }


def choose_scope(app: App[Any], scope: Scope, chosen: Callable[[Scope], object]) -> None:
    """Offer the nation, and each archive."""
    scopes = list_scopes(scope)
    rows = [
        (
            a.region,
            str(a.quota),
            format_count(a.plans + a.found),
            a.front,
            "leading" if a.is_leading else "",
        )
        if (a := choice.archive)
        else ("The nation", str(scope.run.rules.total), "", "every combination", "")
        for choice in scopes
    ]
    table = TextTable(
        ("Region", "Districts/seats", "Plans", "Front", "Allocation"), "<>><<", rows, "Region"
    )
    _offer(app, table, scopes, chosen, scopes.index(scope))


def choose_criterion(
    app: App[Any], run: Run, title: str, chosen: Callable[[Criterion], object]
) -> None:
    """Offer the criteria that the run has scored."""
    rows = [(criterion.name, criterion.gist) for criterion in run.scored]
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
            f"edited from {parent}" if parent else "reference",
            *(format_compact(c, plan.scores[c.column]) for c in run.criteria[:3]),
        )
        for plan, parent in others
    ]
    columns = "Plan", "Kind", *(criterion.name for criterion in run.criteria[:3])
    align = "<<".ljust(len(columns), ">")
    plans = [other.plan for other in others]
    _offer(app, TextTable(columns, align, rows, "Edited and reference plans"), plans, chosen)


def _offer(
    app: App[Any],
    table: TextTable,
    choices: Sequence[Choice],
    chosen: Callable[[Choice], object],
    start: int = 0,
) -> None:
    def closed(row: int | None) -> None:
        if row is not None:
            chosen(choices[row])

    app.push_screen(Chooser(table, start), closed)
