"""Reading the units that must share a district, or must not."""

from dataclasses import replace
from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.tabular.guessing import require_column
from mcpen.formats.tabular.headings import A, B, Field
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.rows import Row
from mcpen.formats.tabular.table import MISSING, Column
from mcpen.model.instance import Instance, Pair
from mcpen.support.text import fold

_FIELDS = A, B, Field("rule")
_IS_TOGETHER = {"apart": False, "together": True}


def read_pairs(
    path: Path, instance: Instance, parent: Diagnostics | None = None
) -> tuple[Pair, ...]:
    """Read `a,b,rule`. A unit is given by its id, or by a name that no other unit has."""
    first: dict[tuple[str, str], int] = {}
    with (parent or Diagnostics()).nested() as diagnostics:
        table = read_table(path, _FIELDS, diagnostics, is_data=_has_rule)
        a, b, rules = (require_column(table, field) for field in _FIELDS)
        ends = zip(_units(a, instance, diagnostics), _units(b, instance, diagnostics), strict=True)
        together = _rules(rules, diagnostics)
        for index, (one, other) in enumerate(ends):
            if not (one and other) or together[index] is None:
                continue
            earlier = first.setdefault((min(one, other), max(one, other)), index)
            if one == other:
                fault = f"{instance.by_id[one]} is paired with itself."
                diagnostics.add([rules.row_error(index, fault, "Correct or delete the row.")])
            elif together[earlier] != together[index]:
                fault = (
                    f"{instance.by_id[one]} and {instance.by_id[other]} are "
                    f"{fold(rules.cells[index])} here, but {fold(rules.cells[earlier])} "
                    f"in row {rules.lines[earlier]}."
                )
                diagnostics.add([rules.row_error(index, fault, "Delete one of the two rows.")])
    return tuple(sorted(Pair(*ids, bool(together[index])) for ids, index in first.items()))


def _has_rule(row: Row) -> bool:
    return any(cell.lower() in _IS_TOGETHER for cell in row.cells)


def _rules(column: Column, diagnostics: Diagnostics) -> list[bool | None]:
    together = [_IS_TOGETHER.get(cell.lower()) for cell in column.cells]
    unknown = "is not a rule", "Write apart or together."
    diagnostics.add(
        column.error(index, *(unknown if cell else MISSING))
        for index, cell in enumerate(column.cells)
        if together[index] is None
    )
    return together


def _units(column: Column, instance: Instance, diagnostics: Diagnostics) -> list[str | None]:
    """Resolve each cell to a unit's id. A match by id wins over one by name."""
    ids = UnitIds(instance.by_id)
    by_name: dict[str, list[str]] = {}
    for unit in instance.units:
        by_name.setdefault(fold(unit.name), []).append(unit.id)
    cells = list(column.cells)
    for index, cell in enumerate(cells):
        named = [] if ids.candidates(cell) else by_name.get(fold(cell), [])
        if len(named) > 1:
            fault = f"could be {instance.name_units(named)}"
            diagnostics.reject_row(column.error(index, fault, "Give the unit's id."))
        elif named:
            cells[index] = named[0]
    return ids.match(replace(column, cells=cells), diagnostics)
