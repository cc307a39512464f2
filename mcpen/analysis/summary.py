"""A run in a few lines."""

from mcpen.model.criteria import MAL
from mcpen.model.reference import CURRENT
from mcpen.sheet import Sheet
from mcpen.store.database import Database
from mcpen.store.records import Run


def headline(database: Database, run: Run) -> list[str]:
    """The run's lowest national MAL, against the bound and the current plan."""
    if run.mal_bound is None:
        return ["The run has stored no plans."]
    fixed = " with this allocation" if run.settings["allocation"] else ""
    bound = f"no plan{fixed} is under {MAL.show(run.mal_bound)}"
    if run.mal_best is None:
        lines = [f"No national plan, as not every region was drawn. MAL: {bound}."]
    elif run.proven:
        lines = [f"Lowest MAL: {MAL.show(run.mal_best)}, proven optimal ({bound})."]
    else:
        lines = [
            f"Lowest MAL found: {MAL.show(run.mal_best)}, not proven optimal.",
            f"Bound: {bound}, even if districts need not be connected.",
        ]
    if current := database.references(run).get(CURRENT):
        own = f", on its own {current.seats} seats" if current.seats != run.seats else ""
        lines.append(f"Current plan: {MAL.show(current.scores[MAL.column])}{own}.")
    return lines


def allocation_sheet(database: Database, run: Run) -> Sheet:
    """Each region's districts, seats and plans under the leading allocation."""
    archives, current = database.archives(run), database.regional_rows(run, CURRENT)
    leading, rows = database.leading_allocation(run), []
    for region in database.instance(run).regions if leading else ():
        own = [archive for archive in archives if archive.region == region]
        first = next((archive for archive in own if archive.is_leading), None)
        today = f"{current[region].districts}/{current[region].seats}" if region in current else ""
        others = ", ".join(f"{a.share}: {a.plans:,}" for a in own if not a.is_leading)
        plans = (f"{first.plans:,}", first.front) if first else ("", "not drawn")
        rows.append((region, *map(str, leading[region]), today, *plans, others))
    columns = ("Region", "Districts", "Seats", "Today", "Plans", "Front", "Tied archives")
    return Sheet(columns, "<>>>><<", rows).without_empty_columns()
