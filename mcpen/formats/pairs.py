"""Reading the units that must share a district, or must not."""

from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.limits import MAX_UNITS
from mcpen.formats.tabular.guessing import require_column
from mcpen.formats.tabular.headings import A, B, Field
from mcpen.formats.tabular.identifiers import is_row_number
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.read_table import read_rows, table_of
from mcpen.formats.tabular.rows import Row
from mcpen.formats.tabular.table import MISSING, Column, Table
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
        known = UnitIds.of(instance)
        a, b, rules = _columns(path, known, diagnostics)
        ends = zip(known.match(a, diagnostics), known.match(b, diagnostics), strict=True)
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


def _columns(path: Path, known: UnitIds, diagnostics: Diagnostics) -> list[Column]:
    """Find the two units and the rule: by their headings, or else by their values."""
    rows = read_rows(path, _FIELDS, diagnostics, MAX_UNITS)
    if len(rows) > 1 and _is_foreign_header(rows[0], rows[1], known):
        table = Table(path, rows[0].cells, rows[1:])
        columns = [column for column in table.columns if not is_row_number(column)]
        rules = [c for c in columns if _has_rule(Row(0, c.cells))]
        ends = [c for c in columns if c not in rules and known.count_in(c)]
        if len(ends) == 2 and len(rules) == 1:
            return [table.column(column.name) for column in (*ends, *rules)]
    table = table_of(path, rows, _FIELDS, diagnostics, is_data=_has_rule)
    return [require_column(table, field) for field in _FIELDS]


def _is_foreign_header(row: Row, below: Row, known: UnitIds) -> bool:
    """Say whether a row heads the pairs, but not with the three usual headings."""
    is_data = _has_rule(row) or any(map(known.candidates, row.cells))
    return row.count_fields(_FIELDS) < len(_FIELDS) and _has_rule(below) and not is_data
