"""Possible moves as a table."""

from collections.abc import Mapping, Sequence

from mcpen.analysis.details import DistrictDetails
from mcpen.model.criteria import Criterion
from mcpen.model.editing import Option
from mcpen.model.instance import Unit
from mcpen.render.table import TextTable


def improvements_table(options: Sequence[Option], criterion: Criterion) -> TextTable:
    rows = [
        (o.unit.name, o.source or "none", o.target, criterion.show_change(o.change))
        for o in options
    ]
    title = f"Best moves for {criterion.name}" if rows else f"No move improves {criterion.name}"
    return TextTable(("Unit", "From", "To", criterion.heading), "<>>>", rows, title)


def destinations_table(
    unit: Unit,
    options: Mapping[str, Option | None],
    districts: Sequence[DistrictDetails],
    criterion: Criterion,
) -> TextTable:
    largest = {str(district.district): district.largest_unit for district in districts}
    rows = [
        (target, largest[target], criterion.show_change(option.change) if option else "refused")
        for target, option in options.items()
    ]
    return TextTable(("To", "Around", criterion.heading), "><>", rows, f"Move {unit.name}")
