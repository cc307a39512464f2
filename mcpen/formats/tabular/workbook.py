"""Reading the rows of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.limits import (
    CHUNK_BYTES,
    check_shape,
    check_unpacked_size,
    first_bytes,
    too_many,
)
from mcpen.formats.tabular.headings import Field
from mcpen.formats.tabular.rows import OPENING_LINES, MergedCell, Row, UnsavedFormula, cell_of
from mcpen.support.text import listed

_FILLED_ROW_END = re.compile(rb"</(?:v|is)></c>(?:<c [^>]*/>)*</row>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_COMPUTED = re.compile(rb"(?:</f>|<f [^>]*/>)<v>(?!0?</v>)")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_PADDED = re.compile("00+")
_MAX_SHEET_ROWS = 1_048_576
_MAX_RATIO = 100
"""Real sheets pack to a tenth or so of their size; only endless repetition packs far better."""
_HARMLESS_BYTES = 10**7
_WIDE = 5_000
_MAX_WIDE_BLANKS = 2_000_000
_MAX_TAGS = 2_000_000
"""In one row, or in a part that is loaded whole, such as the styles."""


@dataclass
class _SheetSurvey:
    """What a sheet's raw XML shows, and openpyxl's quick mode does not."""

    has_formulas: bool = False
    has_results: bool = False
    """Whether any formula has a saved value other than 0."""
    merged: list[tuple[bytes, bytes, bytes]] = field(default_factory=list)
    """The first column, first row and last row of each merged range."""


def is_workbook(path: Path) -> bool:
    """Tell a workbook by its contents, since people rename files."""
    return first_bytes(path).startswith(b"PK\x03\x04")


def read_sheet_rows(path: Path, fields: Collection[Field], limit: int) -> list[Row]:
    """Read the rows that are not blank, from the sheet whose headings best match the fields."""
    try:
        surveys = _survey(path, limit)
        # openpyxl warns of each feature that it does not load, such as a drop-down list.
        with warnings.catch_warnings(action="ignore"):
            book = _load(path, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            sheet = _best_sheet(path, sheets, fields)
            survey = surveys[sheet._worksheet_path]
            found = _rows(path, sheet, survey)
            return list(islice(found, OPENING_LINES + limit + 1))
    except InputError:
        raise
    except Exception:  # A damaged workbook raises errors of any kind, from zip, XML or openpyxl.
        raise InputError(
            f"{path} is not an .xlsx workbook, or is damaged.", "Save it again, as .xlsx or as CSV."
        ) from None


def _load(path: Path, *, data_only: bool) -> Any:
    import openpyxl  # Slow to import.

    file = io.BytesIO(path.read_bytes())
    return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)


def _survey(path: Path, limit: int) -> dict[str, _SheetSurvey]:
    """Scan each part's raw XML, a hundred times quicker than parsing it, and refuse a huge one."""
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(path, archive)
        size = sum(member.file_size for member in archive.infolist())
        if size > max(_HARMLESS_BYTES, _MAX_RATIO * path.stat().st_size):
            raise _bloated(path, f"unpacks to {size:,} bytes, over {_MAX_RATIO} times its size")
        return {name: _scan(path, archive, name, limit) for name in archive.namelist()}


def _scan(path: Path, archive: zipfile.ZipFile, name: str, limit: int) -> _SheetSurvey:
    survey, rows, tags = _SheetSurvey(), 0, 0
    if not name.endswith((".xml", ".rels")) or re.search("calcChain|pivot|drawing", name):
        return survey
    with archive.open(name) as member:
        while chunk := member.read(CHUNK_BYTES):
            chunk += member.readline(200)
            # Rows and shared strings are parsed one at a time.
            tags = 0 if b"row>" in chunk or b"si>" in chunk else tags + chunk.count(b"<")
            if tags > _MAX_TAGS:
                raise _bloated(path, "has a row or a part far larger than a spreadsheet writes")
            if "worksheets/" in name:
                rows += len(_FILLED_ROW_END.findall(chunk))
                if rows > OPENING_LINES + limit:
                    raise too_many(path, "row", limit)
                survey.has_formulas |= bool(_FORMULA.search(chunk))
                survey.has_results |= survey.has_formulas and bool(_COMPUTED.search(chunk))
                survey.merged += _MERGED.findall(chunk)
    return survey


def _bloated(path: Path, fault: str) -> InputError:
    return InputError(f"{path} {fault}.", "Copy the table to a new workbook, or save it as CSV.")


def _best_sheet(path: Path, sheets: list[Any], fields: Collection[Field]) -> Any:
    openings = [islice(_rows(path, sheet, _SheetSurvey()), OPENING_LINES) for sheet in sheets]
    scores = [
        max((row.header_score(fields)[:2] for row in rows), default=(False, -1))
        for rows in openings
    ]
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores)[0]:
        titles = listed([quoted(sheet.title) for sheet in best])
        raise InputError(
            f"{path} has several sheets that could be the table: {titles}.",
            "Hide or delete all but one.",
        )
    return best[0]


def _rows(path: Path, sheet: Any, survey: _SheetSurvey) -> Iterator[Row]:
    """Yield the rows that are not blank. A merged range repeats its text down its first column."""
    from openpyxl.utils import column_index_from_string

    starts: dict[int, list[tuple[int, int]]] = {}
    for letters, first, last in survey.merged:
        position = column_index_from_string(letters.decode()) - 1
        starts.setdefault(int(first), []).append((position, int(last)))
    spans: list[tuple[int, int, str]] = []
    visited = blanks = 0
    for line, cells in enumerate(_cells(path, sheet, survey), 1):
        if line > _MAX_SHEET_ROWS:
            raise too_many(path, "row", _MAX_SHEET_ROWS)
        visited += len(cells)
        check_shape(path, visited // max(len(cells), 1), len(cells))
        spans = [span for span in spans if line <= span[1]]
        for position, _, text in spans if any(cells) else ():
            cells += [""] * (position + 1 - len(cells))
            cells[position] = cells[position] or MergedCell(text)
        spans += [
            (at, last, cells[at]) for at, last in starts.get(line, ()) if any(cells[at : at + 1])
        ]
        while cells and not cells[-1]:
            cells.pop()
        blanks += cells.count("") if len(cells) > _WIDE else 0
        if blanks > _MAX_WIDE_BLANKS:
            raise _bloated(path, "has rows that are thousands of columns wide, and nearly blank")
        # A row of nothing but sums has no unit.
        if not all(
            isinstance(c, UnsavedFormula) and c.upper().startswith("=SUM(") for c in cells if c
        ):
            yield Row(line, cells)


def _cells(path: Path, sheet: Any, survey: _SheetSurvey) -> Iterator[list[str]]:
    """Yield the text of each row's cells, with the formula in place of a value that is missing."""
    sheet.reset_dimensions()  # Some programs declare too few rows, which would cut the table.
    if not survey.has_formulas:
        yield from (_texts(row) for row in sheet.iter_rows())
        return
    book = _load(path, data_only=False)
    formulas = book[sheet.title]
    formulas.reset_dimensions()
    # XlsxWriter, which pandas uses, saves 0 for every formula and asks for a recalculation.
    is_stale = not survey.has_results and _asks_for_recalculation(path)
    for row, written in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        cells = _texts(row)
        for at, cell in enumerate(written):
            is_blank = row[at].value is None and row[at].data_type != "str"
            if cell.data_type == "f" and (is_blank or is_stale):
                cells[at] = UnsavedFormula(getattr(cell.value, "text", cell.value))
        yield cells


def _asks_for_recalculation(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return any(
            b'fullCalcOnLoad="1"' in archive.read(name)
            for name in archive.namelist()
            if name.endswith("workbook.xml")
        )


def _texts(row: Any) -> list[str]:
    return ["" if cell.value is None else _text(cell) for cell in row]


def _text(cell: Any) -> str:
    """Convert a cell to text, with the leading zeros that its format shows, as in 01101."""
    text = cell_of(cell.value)
    if type(cell.value) is int and _PADDED.fullmatch(cell.number_format):
        return text.zfill(len(cell.number_format))
    return text
