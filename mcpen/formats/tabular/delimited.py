"""Parsing delimited text, such as CSV, into rows."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.limits import (
    CHUNK_BYTES,
    MAX_BYTES,
    MAX_LINE_LENGTH,
    SMALL_BYTES,
    check_shape,
    too_many,
)
from mcpen.formats.tabular.decoding import open_text
from mcpen.formats.tabular.headings import Field
from mcpen.formats.tabular.rows import OPENING_LINES, Row, clean

# The comma is last so that it loses ties: it also turns up in numbers and in names.
_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[\s,;]*', re.IGNORECASE)
_SAMPLE_LENGTH = 10_000
_MIN_SHARED_CELLS = 8
"""A narrower row that needs no cleaning is kept as it is, which is quicker."""
_MAX_LINES = 10_000_000
"""Blank ones included."""


def read_text_rows(
    path: Path, fields: Collection[Field], limit: int, diagnostics: Diagnostics
) -> list[Row]:
    """Read the rows that are not blank. The expected fields help to detect the delimiter."""
    csv.field_size_limit(MAX_BYTES)  # An extra column may hold whole outlines.
    with open_text(path, diagnostics) as file:
        is_large = path.stat().st_size > SMALL_BYTES
        if is_large:
            _check_lines(path, file, limit)
            file.seek(0)
        opening = [line[:_SAMPLE_LENGTH] for line in islice(file, OPENING_LINES)]
        declared = _DECLARED_DELIMITER.fullmatch(opening[0]) if opening else None
        delimiter = declared[1] if declared else _delimiter(opening, fields)
        if is_large:
            file.seek(0)
            _check_rows(path, file, delimiter, limit)
        file.seek(0)
        lines = chain(["\n"], islice(file, 1, None)) if declared else file
        return list(islice(_closed_rows(path, lines, delimiter), OPENING_LINES + limit + 1))


def _check_lines(path: Path, file: TextIO, limit: int) -> None:
    """Refuse an endless line, or endless lines, without holding them in memory."""
    lines = length = 0
    while chunk := file.read(CHUNK_BYTES):
        if length + len(chunk.partition("\n")[0]) > MAX_LINE_LENGTH:
            raise FileError(
                f"{path}, row {lines + 1} has more than {MAX_LINE_LENGTH:,} characters, "
                "which is the limit.",
                "Check that the file is a table, with a line for each row.",
                path,
                lines + 1,
            )
        length = len(chunk.rpartition("\n")[2]) + (0 if "\n" in chunk else length)
        lines += chunk.count("\n")
        if lines > _MAX_LINES:
            raise too_many(path, "row", limit)


def _check_rows(path: Path, file: TextIO, delimiter: str, limit: int) -> None:
    """Count rows and cells, which is far quicker than cleaning and keeping them."""
    rows = cells = 0
    for row in filter(any, csv.reader(file, delimiter=delimiter)):
        rows, cells = rows + 1, cells + len(row)
        if rows > OPENING_LINES + limit:
            raise too_many(path, "row", limit)
        check_shape(path, cells // len(row), len(row))


def _delimiter(lines: list[str], fields: Collection[Field]) -> str:
    """Choose the delimiter. Spaces, as in R's write.table, are a last resort."""
    scores = {option: _delimiter_score(lines, option, fields) for option in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][1] or not any(" " in line.strip() for line in lines[1:]) else " "


def _delimiter_score(
    lines: list[str], delimiter: str, fields: Collection[Field]
) -> tuple[int, int]:
    """Score a delimiter by the headings that it sets apart, then by the rows that it splits."""
    if not any(delimiter in line for line in lines):
        return 0, 0
    split = (Row(0, list(map(clean, cells))) for _, cells in _split(lines, delimiter))
    rows = [row for row in split if row.filled > 1]
    return max((row.count_fields(fields) for row in rows), default=0), len(rows)


def _closed_rows(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Yield the rows that are not blank, and refuse a quotation mark that is never closed."""
    cleaned = lru_cache(maxsize=1 << 16)(clean)  # Equal cells then share their memory.
    line, cells, widest = 0, list[str](), 0
    # The added line is a row of no cells, unless a quote is still open.
    for line, cells in _split(chain(lines, ["\n"]), delimiter):
        if any(cells):
            if len(cells) > widest:
                check_shape(path, 1, widest := len(cells))
            plain = "".join(cells)
            if plain.isascii() and plain.isalnum() and len(cells) < _MIN_SHARED_CELLS:
                yield Row(line, cells)
            elif any(clean_cells := list(map(cleaned, cells))):
                yield Row(line, clean_cells)
    if cells:
        cause = f"{path}, row {line}: a quotation mark is never closed."
        raise FileError(cause, "Close it or remove it.", path, line)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's cells, with the line on which it starts."""
    if delimiter == " ":
        lines = (" ".join(filter(None, line.split(" "))).replace(" \n", "\n") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    for cells in reader:
        yield line, cells
        line = reader.line_num + 1
