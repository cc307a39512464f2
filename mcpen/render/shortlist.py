"""A shortlist, as a table and in sentences."""

from collections.abc import Sequence
from dataclasses import replace

from mcpen.model.criteria import MOVED, Criterion, find_criterion
from mcpen.query.choice.shortlist import Shortlist
from mcpen.render.criteria import criteria_key
from mcpen.render.plans import plans_table
from mcpen.render.table import TextTable
from mcpen.render.values import format_count
from mcpen.store.records import StoredPlan
from mcpen.support.text import counted

_DISTANCE = "Distance: the people who change district between it and the nearest other"
_MAX_COUNT_SHOWN = 10**6


def shortlist_table(shortlist: Shortlist, criteria: Sequence[Criterion]) -> TextTable:
    """Tabulate the plans, and say what each is best at."""
    table, key = plans_table(shortlist.plans, criteria), criteria_key(criteria)
    if not shortlist.distances:
        unstored = [f"Fingerprint {p.fingerprint}" for p in shortlist.plans if not p.plan_id]
        return replace(table, notes=unstored, key=key)
    pairs = zip(table.rows, shortlist.distances, strict=True)
    rows = [(*row, format_count(distance)) for row, distance in pairs]
    notes = [
        f"{_citation(plan, row)} {best_at_clause(names)}."
        for row, (plan, names) in enumerate(zip(shortlist.plans, shortlist.best_at, strict=True), 1)
    ]
    columns, align = [*table.columns, "Distance"], table.align + ">"
    return TextTable(columns, align, rows, notes=["", *notes], key=[*key, _DISTANCE])


def _citation(plan: StoredPlan, row: int) -> str:
    """Name a plan; by its fingerprint if it has no id, as in a read-only database."""
    return plan.title if plan.plan_id else f"Row {row}, with the fingerprint {plan.fingerprint},"


def best_at_clause(names: Sequence[str]) -> str:
    """Say on which criteria a plan leads its shortlist."""
    words = [
        f"{c.label} ({c.name})" if c.label else "people moved" if c == MOVED else c.name
        for c in map(find_criterion, names)
    ]
    return f"is best here on {', '.join(words)}" if words else "leads on no single criterion"


def shortlist_line(shortlist: Shortlist, wanted: int) -> str:
    """Say how far apart the plans are, and what they were chosen from."""
    size, passing = len(shortlist.plans), shortlist.passing
    if size == passing:
        only = "Only " if size < wanted else ""
        source = f"{only}{counted(size, 'stored plan')} {'matches' if size == 1 else 'match'}."
    else:
        count = f"{passing:,} " if passing and passing <= _MAX_COUNT_SHOWN else ""
        source = f"{size} of {count or 'the '}matching plans."
    if not shortlist.distances:
        return source
    if not (least := min(shortlist.distances)):
        return f"{source} Some move nobody between them, as where only seats differ."
    return f"{source} Any two are {format_count(least)} or more people apart."
