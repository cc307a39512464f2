"""A comparison as tables for people."""

from dataclasses import replace

from mcpen.analysis.compare import Change, Comparison
from mcpen.model.criteria import find_criterion
from mcpen.render.table import TextTable
from mcpen.support.text import counted

_OWN_NUMBERS = "Each plan numbers its own districts, so a unit can move and keep its number."


def sheets(comparison: Comparison) -> list[TextTable]:
    criteria = criteria_table(comparison.criteria, str(comparison.plan), str(comparison.other))
    moves = [moves_table(comparison)] if comparison.moves else []
    return [
        replace(criteria, notes=comparison.notes),
        regions_table(comparison),
        matches_table(comparison),
        *moves,
    ]


def criteria_table(changes: list[Change], plan: str, other: str) -> TextTable:
    rows = []
    for column, value, other_value, change, percent, verdict in changes:
        criterion, moved = find_criterion(column), verdict != "same"
        difference = criterion.show_change(change) if moved else ""
        share = f"{percent:+.1f}%" if moved and percent is not None else ""
        rows.append(
            (
                criterion.heading,
                criterion.show(value),
                criterion.show(other_value),
                difference,
                share,
                verdict,
            )
        )
    return TextTable(("Criterion", plan, other, "Change", "", ""), "<>>>><", rows)


def regions_table(comparison: Comparison) -> TextTable:
    rows = [
        (
            r.region,
            str(r.districts),
            _signed(r.districts - r.other_districts),
            str(r.seats),
            _signed(r.seats - r.other_seats),
        )
        for r in comparison.regions
    ]
    return TextTable(
        ("Region", "Districts", "Change", "Seats", "Change"), "<>>>>", rows, "Districts and seats"
    )


def matches_table(comparison: Comparison) -> TextTable:
    rows = [
        (
            _label(m.district, "gone"),
            _label(m.other_district, "new"),
            *("" if seats is None else str(seats) for seats in (m.seats, m.other_seats)),
            "" if m.population is None else f"{m.population:,}",
            f"{m.shared_population / m.population:.0%}" if m.population else "",
        )
        for m in comparison.districts
    ]
    return TextTable(
        ("District", "Was", "Seats", "Had", "People", "Who stay"),
        ">>>>>>",
        rows,
        "Districts, matched by overlap",
    )


def moves_table(comparison: Comparison) -> TextTable:
    rows = [
        (m.unit, f"{m.population:,}", _label(m.other_district), _label(m.district))
        for m in comparison.moves
    ]
    title = f"{counted(len(rows), 'unit')}, {comparison.moved_population:,} people move"
    return TextTable(("Unit", "People", "Old no.", "New no."), "<>>>", rows, title, [_OWN_NUMBERS])


def _signed(change: int) -> str:
    return f"{change:+}" if change else ""


def _label(label: int | str | None, absent: str = "none") -> str:
    return absent if label is None else str(label)
