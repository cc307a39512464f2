"""Reading the rows of an .xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.limits import CHUNK_BYTES, check_unpacked_size, first_bytes, too_many
from mcpen.formats.tabular.headings import Field
from mcpen.formats.tabular.rows import OPENING_LINES, Row, cell_of
from mcpen.support.text import listed

_FILLED_ROW_END = re.compile(rb"</(?:v|is)></c>(?:<c [^>]*/>)*</row>")
_PADDED = re.compile("00+")


def is_workbook(path: Path) -> bool:
    """Tell a workbook by its contents, since people rename files."""
    return first_bytes(path).startswith(b"PK\x03\x04")


def read_sheet_rows(path: Path, fields: Collection[Field], limit: int) -> list[Row]:
    """Read the rows that are not blank, from the sheet whose headings best match the fields."""
    try:
        _check_size(path, limit)
        import openpyxl  # Slow to import.

        # It warns of each feature that it does not load, such as a drop-down list.
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return list(islice(_rows(_best_sheet(path, sheets, fields)), OPENING_LINES + limit + 1))
    except InputError:
        raise
    except Exception:  # A damaged workbook raises errors of any kind, from zip, XML or openpyxl.
        raise InputError(
            f"{path} is not an .xlsx workbook, or is damaged.", "Save it again, as .xlsx or as CSV."
        ) from None


def _check_size(path: Path, limit: int) -> None:
    """Refuse too many rows, counted in the raw XML: a hundred times quicker than parsing it."""
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(path, archive)
        for name in archive.namelist():
            with archive.open(name) as member:
                rows = 0
                while "worksheets/" in name and (chunk := member.read(CHUNK_BYTES)):
                    rows += len(_FILLED_ROW_END.findall(chunk))
                    if rows > OPENING_LINES + limit:
                        raise too_many(path, "row", limit)


def _best_sheet(path: Path, sheets: list[Any], fields: Collection[Field]) -> Any:
    scores = [
        max(
            (row.header_score(fields)[:2] for row in islice(_rows(sheet), OPENING_LINES)),
            default=(False, -1),
        )
        for sheet in sheets
    ]
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores)[0]:
        titles = listed([quoted(sheet.title) for sheet in best])
        raise InputError(
            f"{path} has several sheets that could be the table: {titles}.",
            "Hide or delete all but one.",
        )
    return best[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare too few rows, which would cut the table.
    for line, found in enumerate(sheet.iter_rows(), 1):
        cells = [_cell(cell) for cell in found]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def _cell(cell: Any) -> str:
    """Convert a cell to text, with the leading zeros that its format shows, as in 01101."""
    text = cell_of(cell.value)
    if type(cell.value) is int and _PADDED.fullmatch(cell.number_format):
        return text.zfill(len(cell.number_format))
    return text
