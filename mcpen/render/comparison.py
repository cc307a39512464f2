"""A comparison of two plans, as tables and notes for people."""

from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from mcpen.analysis.compare import Change, Comparison, change
from mcpen.model.criteria import Criterion, find_criterion
from mcpen.model.labels import label_order
from mcpen.query.rescoring import RescoredPlan
from mcpen.render.criteria import criteria_key
from mcpen.render.plans import join_regions, plan_heading
from mcpen.render.table import Block, TextTable
from mcpen.render.values import (
    format_change,
    format_count,
    format_count_change,
    format_percent,
    format_value,
)
from mcpen.store.records import Run
from mcpen.support.text import counted


def comparison_blocks(comparison: Comparison) -> Iterator[Block]:
    """Set out a comparison in full."""
    yield plan_heading(comparison.plan)
    yield f"against {plan_heading(comparison.other)}"
    criteria = criteria_table(comparison.criteria, str(comparison.plan), str(comparison.other))
    yield from ("", replace(criteria, notes=comparison.notes))
    yield from ("", regions_table(comparison), "", matches_table(comparison))
    if comparison.moves:
        yield from ("", moves_table(comparison))


def comparison_notes(
    comparison: Comparison, run: Run, new: RescoredPlan, old: RescoredPlan
) -> list[str]:
    """Say where the two plans' figures are not quite like for like."""
    notes = []
    if new.lacks_regions:
        notes.append(f"Both are scored on {join_regions(list(new.regions))} only, not the nation.")
    if {new.stored.run_id, old.stored.run_id} != {run.run_id}:
        notes.append(
            f"Both are scored on run {run.run_id}'s population: "
            f"{run.solve_settings.population} of {run.instance}, "
            f"{format_count(run.population)} people."
        )
    if (seats := new.scorer.nation.seats) != (other_seats := old.scorer.nation.seats):
        notes.append(
            f"Gaps are measured against each plan's own chamber: {seats} and {other_seats} seats."
        )
    elif new.plan.seats != old.plan.seats:
        notes.append(
            f"{new.stored.title} has {counted(new.plan.seats, 'seat')} here, and {old.stored} has "
            f"{old.plan.seats}. That changes gaps and seats by list, whatever the boundaries."
        )
    if any(region.districts != region.other_districts for region in comparison.regions):
        notes.append("G grows with a region's number of districts, and those differ here.")
    return notes


def verdict_against(criterion: Criterion, value: float, other: float) -> str:
    """Say whether a value is `better`, `worse` or the `same` as another."""
    return change(criterion, value, other).verdict


def criteria_table(changes: list[Change], plan: str, other: str) -> TextTable:
    """Tabulate each criterion of both plans, with its change and the verdict."""
    rows = []
    for column, value, other_value, by, percent, verdict in changes:
        criterion, differs = find_criterion(column), verdict != "same"
        difference = format_change(criterion, by) if differs else ""
        relative = format_percent(percent, signed=True) if differs and percent is not None else ""
        rows.append(
            (
                criterion.heading,
                format_value(criterion, value),
                format_value(criterion, other_value),
                difference,
                relative,
                verdict,
            )
        )
    key = criteria_key(find_criterion(change.criterion) for change in changes)
    return TextTable(("Criterion", plan, other, "Change", "", ""), "<>>>><", rows, key=key)


def regions_table(comparison: Comparison) -> TextTable:
    """Tabulate each region's districts and seats, and how they change."""
    rows = [
        (
            r.region,
            str(r.districts),
            format_count_change(r.districts - r.other_districts),
            str(r.seats),
            format_count_change(r.seats - r.other_seats),
        )
        for r in comparison.regions
    ]
    return TextTable(
        ("Region", "Districts", "Change", "Seats", "Change"), "<>>>>", rows, "Districts and seats"
    )


def matches_table(comparison: Comparison) -> TextTable:
    """Tabulate each district beside its counterpart in the other plan."""
    rows = [
        (
            _label(m.label, "gone"),
            _label(m.other_label, "new"),
            *("" if seats is None else str(seats) for seats in (m.seats, m.other_seats)),
            "" if m.population is None else format_count(m.population),
            format_percent(100 * m.shared_population / m.population, 0) if m.population else "",
        )
        for m in sorted(
            comparison.districts, key=lambda m: label_order(m.label or m.other_label or "")
        )
    ]
    return TextTable(
        ("District", "Was", "Seats", "Had", "People", "Who stay"),
        ">>>>>>",
        rows,
        "Districts, matched by overlap",
    ).with_labels_in(0, 1)


def brief_matches_table(comparison: Comparison) -> TextTable:
    """Tabulate the matched districts for a narrow pane, without their people."""
    table, kept = matches_table(comparison), itemgetter(0, 1, 2, 3, 5)
    columns = "Now", "Was", "Seats", "Had", "Stay"
    return TextTable(columns, "".join(kept(table.align)), list(map(kept, table.rows)), table.title)


def moves_table(comparison: Comparison) -> TextTable:
    """Tabulate the units that change district, the largest first."""
    targets = _targets(comparison)
    rows = [
        (m.unit, format_count(m.population), _label(m.other_label), targets[m.label])
        for m in comparison.moves
    ]
    title = f"{counted(len(rows), 'unit')}, {format_count(comparison.moved_population)} people move"
    return TextTable(("Unit", "People", "From", "To"), "<>>>", rows, title).with_labels_in(2, 3)


def _targets(comparison: Comparison) -> dict[str | None, str]:
    """Name where units go as the other plan would, so that no move seems to lead nowhere."""
    others = {match.other_label for match in comparison.districts}
    targets: dict[str | None, str] = {None: _label(None)}
    for match in comparison.districts:
        label, other = match.label, match.other_label
        if label is None:
            continue
        if label == other or (other is None and label not in others):
            targets[label] = label
        else:
            targets[label] = f"{other}, now {label}" if other else f"a new {label}"
    return targets


def _label(label: str | None, absent: str = "none") -> str:
    return absent if label is None else label
