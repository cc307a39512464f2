"""Moves of units, in words and as tables."""

from collections.abc import Iterator, Mapping, Sequence

from mcpen.analysis.compare import Change
from mcpen.analysis.details import DistrictDetails
from mcpen.analysis.dominance import DominanceCount
from mcpen.model.criteria import Criterion
from mcpen.model.editing import ImpossibleMove, MoveOption, Refusal
from mcpen.model.instance import Instance, Unit
from mcpen.model.plan import Plan
from mcpen.model.validation import BreachKind
from mcpen.render.breaches import breach_sentence
from mcpen.render.comparison import criteria_table
from mcpen.render.dominance import dominance_line
from mcpen.render.plans import districts_table
from mcpen.render.table import Block, TextTable
from mcpen.render.values import format_change
from mcpen.store.records import StoredPlan
from mcpen.support.text import listed


def refusal_sentence(
    instance: Instance, unit: Unit, target: str, refusal: Refusal, with_area: bool = False
) -> str:
    """Say why a unit, or its whole area, cannot move to a district."""
    reason = _reason(instance, unit, target, refusal)
    if with_area and refusal is ImpossibleMove.EMPTIES_DISTRICT:
        reason = "that would leave a district empty"
    subject = f"The {unit.whole_area}" if with_area else unit.name
    return f"{subject} cannot move to district {target}: {reason}."


def _reason(instance: Instance, unit: Unit, target: str, refusal: Refusal) -> str:
    if refusal is ImpossibleMove.ALREADY_THERE:
        return "it is there already"
    if refusal is ImpossibleMove.EMPTIES_DISTRICT:
        return "it is the only unit of its district"
    match refusal.kind:
        case BreachKind.CROSSES_REGIONS:
            others = [region for region in refusal.regions if region != unit.region]
            return f"it lies in {unit.region}, and that district in {listed(others)}"
        case BreachKind.DISCONNECTED if target in refusal.districts:
            return "it does not border on that district"
        case BreachKind.DISCONNECTED:
            cut_off = instance.name_units(refusal.units)
            return f"that would cut {cut_off} off from the rest of its district"
        case BreachKind.PAIR_SEPARATED | BreachKind.PAIR_JOINED:
            rule = "together with" if refusal.kind is BreachKind.PAIR_SEPARATED else "apart from"
            if unit.id not in refusal.units:  # It is another unit of its area that has the pair.
                return f" must stay {rule} ".join(str(instance.by_id[u]) for u in refusal.units)
            partner = next(unit_id for unit_id in refusal.units if unit_id != unit.id)
            return f"it must stay {rule} {instance.by_id[partner]}"
        case BreachKind.AREA_SPLIT:
            return f"the {refusal.name} must stay whole"
        case BreachKind.KEPT_UNITS_CHANGED:
            return f"today's district {refusal.name} must be kept as it is"
        case _:
            return f"that would break a rule. {breach_sentence(instance, refusal)}".rstrip(".")


def move_sentence(unit: Unit, before: Plan, after: Plan, with_area: bool = False) -> str:
    """Say what a move did, and which districts' seats it changed."""
    source, target = before.assignment.get(unit.id, "none"), after.assignment[unit.id]
    moved = f"Moved {unit.name} from district {source} to {target}."
    if with_area:
        moved = f"Moved the {unit.whole_area} to district {target}."
    seats = [
        f"district {new.label} from {old.seats} to {new.seats}"
        for old, new in zip(before.districts, after.districts, strict=True)
        if old.seats != new.seats
    ]
    return f"{moved} Seats: {listed(seats)}." if seats else moved


def saved_sentence(stored: StoredPlan, edited: Plan, saved: Plan) -> str:
    """Say that an edit is stored, and which of its districts have another label for it."""
    labels = {district.units: district.label for district in saved.districts}
    changes = [
        f"{label} is now {labels[units]}"
        for label, units, _ in edited.districts
        if labels[units] != label
    ]
    if not changes:
        return f"Saved as {stored}."
    return f"Saved as {stored}. By its overlap with today's, district {listed(changes)}."


def edit_blocks(
    parent: StoredPlan,
    changes: list[Change],
    districts: Sequence[DistrictDetails],
    counts: Sequence[DominanceCount],
) -> Iterator[Block]:
    """Lay out an edit's changes and districts, where there are any, and how it stands."""
    if changes:
        yield from (criteria_table(changes, "Edited", str(parent)), "")
    if districts:
        yield from (districts_table(districts), "")
    yield from map(dominance_line, counts)


def improvements_table(options: Sequence[MoveOption], criterion: Criterion) -> TextTable:
    """Lay out the moves that improve a criterion. Without any, the title says so."""
    rows = [
        (o.unit.name, o.source or "none", o.target, format_change(criterion, o.change))
        for o in options
    ]
    title = f"Best moves for {criterion.name}" if rows else f"No move improves {criterion.name}"
    return TextTable(("Unit", "From", "To", criterion.heading), "<>>>", rows, title).with_labels_in(
        1, 2
    )


def destinations_table(
    unit: Unit,
    options: Mapping[str, MoveOption | None],
    districts: Sequence[DistrictDetails],
    criterion: Criterion,
) -> TextTable:
    """Lay out the districts that a unit could move to, each known by its largest unit."""
    largest = {district.label: district.largest_unit for district in districts}
    rows = [
        (target, largest[target], format_change(criterion, option.change) if option else "refused")
        for target, option in options.items()
    ]
    columns = "To", "Around", criterion.heading
    return TextTable(columns, "><>", rows, f"Move {unit.name}").with_labels_in(0)
