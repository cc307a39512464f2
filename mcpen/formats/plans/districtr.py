"""Plans as JSON that maps units to districts: Districtr's, or a GerryChain assignment."""

from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.limits import MAX_UNITS, check_count
from mcpen.formats.tabular.rows import Row, cell_of
from mcpen.formats.tabular.table import Table


def assignment_table(path: Path, document: Any) -> Table | None:
    """Make a table of `id,district` from such a document; give None for any other."""
    match document:
        case {"assignment": dict(assignment)} as plan:
            pass
        case {"plan": {"assignment": dict(assignment)} as plan}:
            pass
        case dict(assignment) if assignment and "type" not in assignment:
            if any(isinstance(value, dict | list) for value in assignment.values()):
                return None
            plan = {}
        case _:
            return None
    check_count(path, len(assignment), "unit", 20 * MAX_UNITS)
    is_districtr = any(key in plan for key in ("idColumn", "problem", "placeId", "place", "parts"))
    rows = [
        Row(number, [cell_of(unit), _label(path, unit, value, is_districtr)])
        for number, (unit, value) in enumerate(assignment.items(), 1)
    ]
    return Table(path, ["id", "district"], rows, "assignment")


def _label(path: Path, unit: str, value: Any, is_districtr: bool) -> str:
    """Read a unit's district. Districtr counts from 0 in its files, but shows them from 1."""
    if isinstance(value, list):
        given = [part for part in value if part is not None]
        if len(given) > 1:
            raise InputError(
                f"{path} puts the unit {quoted(unit)} in {len(given)} districts.",
                "Export a plan of districts, not a map of communities.",
            )
        value = given[0] if given else None
    if is_districtr and isinstance(value, int):
        return str(value + 1) if value >= 0 else ""
    return cell_of(value)
