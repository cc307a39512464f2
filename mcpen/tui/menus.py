"""The lists that the main screen offers."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from textual.app import App

from mcpen.model.criteria import PAPER_CRITERIA, Criterion
from mcpen.model.instance import Unit
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.query.scope import Scope
from mcpen.render.table import TextTable
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import fold
from mcpen.tui.figures import readable
from mcpen.tui.screens.dialogs import Chooser

Choice = TypeVar("Choice")

_READY = {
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
    """Questions in plain words, for those who have not read the paper."""
    ready = _READY if set(PAPER_CRITERIA) <= set(run.criteria) else _ready_for(run.criteria)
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
    archives = scope.database.archives(scope.run)
    with_choice = {archive.region for archive in archives if archive.plans > 1}
    archives.sort(key=lambda archive: archive.region not in with_choice)
    rows = [("The nation", str(scope.run.rules.total), "", "every combination", "")]
    rows += [
        (a.region, str(a.share), f"{a.plans:,}", a.front, "leading" if a.is_leading else "")
        for a in archives
    ]
    scopes = [Scope(scope.database, scope.run, archive) for archive in (None, *archives)]
    sheet = TextTable(
        ("Region", "Districts/seats", "Plans", "Front", "Allocation"), "<>><<", rows, "Region"
    )
    _offer(app, sheet, scopes, chosen, scopes.index(scope))


def choose_criterion(
    app: App[Any], scope: Scope, title: str, chosen: Callable[[Criterion], object]
) -> None:
    rows = [(criterion.name, criterion.gist) for criterion in scope.run.scored]
    _offer(app, TextTable(("Criterion", ""), "<<", rows, title), scope.run.scored, chosen)


def choose_unit(
    app: App[Any], units: Sequence[Unit], plan: Plan, chosen: Callable[[Unit], object]
) -> None:
    units, district = sorted(units, key=lambda unit: fold(unit.name)), plan.assignment
    rows = [(u.name, u.id, district.get(u.id, "none"), f"{u.population:,}") for u in units]
    _offer(
        app, TextTable(("Unit", "Id", "District", "People"), "<<>>", rows, "Find"), units, chosen
    )


def choose_other_plan(app: App[Any], scope: Scope, chosen: Callable[[StoredPlan], object]) -> None:
    """Those that are in no archive."""
    database, run, region = scope.database, scope.run, scope.region
    plans = [*database.edits(run, region), *database.references(run, region).values()]
    if region and len(database.instance(run).regions) == 1:
        plans += database.edits(run, None)
    rows = [
        (
            str(plan),
            f"edited from {database.plan(plan.parent_id)}" if plan.parent_id else "reference",
            *(readable(c, plan.scores[c.column]) for c in run.criteria[:3]),
        )
        for plan in plans
    ]
    columns = "Plan", "Kind", *(criterion.name for criterion in run.criteria[:3])
    align = "<<".ljust(len(columns), ">")
    _offer(app, TextTable(columns, align, rows, "Edited and reference plans"), plans, chosen)


def _offer(
    app: App[Any],
    sheet: TextTable,
    choices: Sequence[Choice],
    chosen: Callable[[Choice], object],
    start: int = 0,
) -> None:
    def closed(row: int | None) -> None:
        if row is not None:
            chosen(choices[row])

    app.push_screen(Chooser(sheet, start), closed)
