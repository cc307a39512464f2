"""`mcpen query`"""

from dataclasses import replace
from typing import Annotated

import typer

from mcpen.analysis.details import plans_table
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RegionFlag, RunFlag
from mcpen.cli.printing import note, print_rows
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.query.language.binding import Nearest
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope
from mcpen.render.table import TextTable
from mcpen.store.database import Database
from mcpen.support.text import counted

_MOVED = {"population": "People moved", "units": "Units moved", "area": "Moved (m²)"}


def query(
    text: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="The query, best put in quotes.")
    ],
    region: RegionFlag = None,
    run: RunFlag = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Print SQL that gives the answer.")
    ] = False,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Print the plans that answer a query.

    \b
      min MAL given MAL_j*                  hold one criterion at its best, optimise another
      min D given MAL* within 5%            a hold with slack
      min MAL then max T then min D         an order of goals
      min D where MAL <= 4 and T > current  bounds: numbers, or a named plan's values
      max T where dominates current top 10
      min D where together(Maipú, Cerrillos) and apart(13101, 13123)
      closest to current by population given MAL*
      min MAL where includes(my_pick)       a nation around a regional pick
      compromise                            the worst criterion is nearest its best
      where MAL < 1                         no goal: every stored plan that passes

    Example: mcpen query "min D given MAL*" --region Metropolitana
    """
    with Database(db) as database:
        scope = find_scope(database, run, region)
        asking = QueryRunner(scope, " ".join(text))
        note(scope.describe())
        if explain:
            print(asking.explain())
            return
        answer = asking.answer
        columns, rows = database.columns("v_plans"), [plan.as_row() for plan in answer.plans]
    if answer.distances:
        columns.append("distance")
        rows = [row | {"distance": own} for row, own in zip(rows, answer.distances, strict=True)]
    print_rows(columns, rows, form, lambda: _sheet(asking))
    if not asking.question.goals:
        note(f"{counted(len(answer.plans), 'plan')}.")
    for line in answer.remarks:
        note(line)


def _sheet(asking: QueryRunner) -> TextTable:
    question, answer = asking.question, asking.answer
    sheet = plans_table(
        answer.plans, [*PAPER_CRITERIA, *question.scope.run.criteria, *question.criteria]
    )
    if answer.distances is None:
        return sheet
    by = next(goal.by for goal in question.goals if isinstance(goal, Nearest))
    rows = [(*row, f"{moved:,}") for row, moved in zip(sheet.rows, answer.distances, strict=True)]
    return replace(sheet, columns=[*sheet.columns, _MOVED[by]], align=sheet.align + ">", rows=rows)
