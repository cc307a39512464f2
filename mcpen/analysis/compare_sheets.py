"""A comparison as tables for people."""

from dataclasses import replace

from mcpen.analysis.compare import Change, Comparison
from mcpen.model.criteria import find_criterion
from mcpen.sheet import Sheet
from mcpen.text import counted

_OWN_NUMBERS = "Each plan numbers its own districts, so a unit can move and keep its number."


def sheets(comparison: Comparison) -> list[Sheet]:
    criteria = criteria_sheet(comparison.criteria, str(comparison.plan), str(comparison.other))
    moves = [moves_sheet(comparison)] if comparison.moves else []
    return [
        replace(criteria, notes=comparison.notes),
        regions_sheet(comparison),
        matches_sheet(comparison),
        *moves,
    ]


def criteria_sheet(changes: list[Change], plan: str, other: str) -> Sheet:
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
    return Sheet(("Criterion", plan, other, "Change", "", ""), "<>>>><", rows)


def regions_sheet(comparison: Comparison) -> Sheet:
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
    return Sheet(
        ("Region", "Districts", "Change", "Seats", "Change"), "<>>>>", rows, "Districts and seats"
    )


def matches_sheet(comparison: Comparison) -> Sheet:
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
    return Sheet(
        ("District", "Was", "Seats", "Had", "People", "Who stay"),
        ">>>>>>",
        rows,
        "Districts, matched by overlap",
    )


def moves_sheet(comparison: Comparison) -> Sheet:
    rows = [
        (m.unit, f"{m.population:,}", _label(m.other_district), _label(m.district))
        for m in comparison.moves
    ]
    title = f"{counted(len(rows), 'unit')}, {comparison.moved_population:,} people move"
    return Sheet(("Unit", "People", "Old no.", "New no."), "<>>>", rows, title, [_OWN_NUMBERS])


def _signed(change: int) -> str:
    return f"{change:+}" if change else ""


def _label(label: int | str | None, absent: str = "none") -> str:
    return absent if label is None else str(label)
