"""Reading an allocation: each region's districts and seats."""

from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.tabular.guessing import require_column
from mcpen.formats.tabular.headings import SEATS, Field
from mcpen.formats.tabular.numbers import read_counts
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.table import Column
from mcpen.formats.tabular.totals import without_totals
from mcpen.model.instance import Instance, find_region
from mcpen.model.rules import RegionQuota

_ALLOCATION_FIELDS = Field("region"), Field("districts"), SEATS


def read_allocation(
    path: Path, instance: Instance, parent: Diagnostics | None = None
) -> dict[str, RegionQuota]:
    """Read `region,districts,seats`. The totals are not checked here."""
    with (parent or Diagnostics()).nested() as diagnostics:
        table = read_table(path, _ALLOCATION_FIELDS, diagnostics)
        names, *_ = [require_column(table, field) for field in _ALLOCATION_FIELDS]
        if not table.rows:
            raise InputError(f"{path} lists no regions.", "Add a row for each region.")
        table = without_totals(table, names, instance.regions, diagnostics)
        names, districts, seats = (require_column(table, field) for field in _ALLOCATION_FIELDS)
        diagnostics.add(names.blanks())
        regions = [_region(names, index, instance, diagnostics) for index in range(len(table.rows))]
        diagnostics.add(names.duplicates(regions))
        with diagnostics.about(path):
            counts = read_counts(districts, minimum=1)
        totals = read_counts(seats, minimum=1)
    return dict(zip(regions, map(RegionQuota, counts, totals), strict=True))


def _region(names: Column, index: int, instance: Instance, diagnostics: Diagnostics) -> str:
    """Resolve a cell to a region's name, or record a fault and return a blank."""
    try:
        return names.cells[index] and find_region(names.cells[index], instance.regions)
    except InputError as error:
        diagnostics.add([names.row_error(index, error.cause, error.advice)])
        return ""
