"""A run in a few lines."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from mcpen.model.criteria import MAL
from mcpen.model.reference import CURRENT
from mcpen.render.table import TextTable
from mcpen.store.connection import default_path
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import counted, listed

_FRONTS = {"exact": "exact", "thinned": "thinned", "searched": "best found"}


def headline(database: Database, run: Run) -> list[str]:
    """The run's lowest national MAL, against the bound and the current plan."""
    if run.mal_bound is None:
        return ["The run has stored no plans."]
    fixed = " with this allocation" if run.settings["allocation"] else ""
    bound = f"no plan{fixed} is under {MAL.show(run.mal_bound)}"
    if MAL not in run.criteria and run.mal_best is not None:
        lines = [_best_values(database, run), f"MAL was not a criterion; {bound}."]
    elif run.mal_best is None:
        lines = [f"No national plan, as not every region has one. Bound on MAL: {bound}."]
    elif run.proven:
        lines = [f"Lowest MAL: {MAL.show(run.mal_best)}, proven optimal ({bound})."]
    elif _listed_everything(database, run):
        within = " within the bounds" if run.settings["require"] else ""
        lines = [
            f"Lowest MAL: {MAL.show(run.mal_best)}, the optimum of all legal plans{within}{fixed}.",
            f"Bound: {bound}, even if districts need not be connected.",
        ]
    else:
        lines = [
            f"Lowest MAL found: {MAL.show(run.mal_best)}, not proven optimal.",
            f"Bound: {bound}, even if districts need not be connected.",
        ]
    if current := database.references(run).get(CURRENT):
        own = f", on its own {current.seats} seats" if current.seats != run.seats else ""
        lines.append(f"Current plan: {MAL.show(current.scores[MAL.column])}{own}.")
        if breaches := database.breaches(current):
            lines.append(
                f"It breaks this run's rules in {counted(len(breaches), 'way')}. {breaches[0]}"
            )
    return lines


def _listed_everything(database: Database, run: Run) -> bool:
    """Whether there is just one allocation, and each of its archives is a whole front."""
    forced = run.settings["allocation"] or len(database.instance(run).regions) == 1
    return bool(forced) and all(archive.exact for archive in database.archives(run))


def _best_values(database: Database, run: Run) -> str:
    bests = ", ".join(f"{'min' if c.sign > 0 else 'max'}({c.column})" for c in run.criteria)
    (row,) = database.rows(
        f"SELECT {bests} FROM plans WHERE run_id = ? AND kind = 'national'", [run.run_id]
    )
    values = (f"{c.heading} {c.show(value)}" for c, value in zip(run.criteria, row, strict=True))
    return f"Best found, each on its own: {', '.join(values)}."


def resume_command(path: Path, run_id: int) -> str:
    elsewhere = ["--db", str(path)] * (path != default_path())
    return shlex.join(["mcpen", "solve", "--resume", "--run", str(run_id), *elsewhere])


def brief_headline(database: Database, run: Run) -> str:
    """As `headline`, on one line."""
    parts = [
        f"Run {run.run_id} {run.instance}"
        + ("" if run.status == "finished" else f" ({run.status})")
    ]
    if MAL not in run.criteria:
        return " · ".join([*parts, ", ".join(criterion.name for criterion in run.criteria)])
    if run.mal_best is not None:
        parts.append(f"lowest MAL {run.mal_best:.4f}")
    if run.mal_bound is not None:
        parts.append("meets the bound" if run.proven else f"bound {run.mal_bound:.4f}")
    if current := database.references(run).get(CURRENT):
        parts.append(f"today {current.scores[MAL.column]:.4f}")
    return " · ".join(parts)


def runs_table(runs: Sequence[Run]) -> TextTable:
    rows = [
        (
            *(
                str(run.run_id),
                run.instance,
                str(run.rules.total),
                run.method,
                str(run.seed),
                run.status,
            ),
            "" if run.mal_best is None else MAL.show(run.mal_best),
            "yes" if run.proven else "no",
            f"{run.seconds:.0f} s",
        )
        for run in runs
    ]
    return TextTable(
        ("Run", "Instance", "Size", "Method", "Seed", "Status", "MAL", "Proven", "Time"),
        "><><><><>",
        rows,
    )


def allocation_table(database: Database, run: Run) -> TextTable:
    """Each region's districts and seats under the leading allocation, and its archives."""
    archives, current = database.archives(run), database.regional_rows(run, CURRENT)
    leading, rows = database.leading_allocation(run), []
    for region in database.instance(run).regions if leading else ():
        own = [archive for archive in archives if archive.region == region]
        first = next((archive for archive in own if archive.is_leading), None)
        today = f"{current[region].districts}/{current[region].seats}" if region in current else ""
        others = listed(
            [str(archive.share) for archive in own if archive.plans and not archive.is_leading],
            most=3,
        )
        plans = (f"{first.plans:,}", _FRONTS[first.front]) if first else ("", "not drawn")
        rows.append((region, str(leading[region]), today, *plans, others))
    columns = ("Region", "Districts/seats", "Today", "Plans", "Pareto front", "Also has")
    return TextTable(columns, "<>>><<", rows).without_empty_columns()
