"""A table of named columns: what every kind of file is turned into."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from mcpen.formats.diagnostics import FileError, quoted, raise_faults
from mcpen.formats.tabular.headings import heading_key
from mcpen.formats.tabular.rows import Row, UnsavedFormula
from mcpen.support.text import fold, listed, matches, suggestion

MISSING = "is missing", "Fill it in, or delete the row."


@dataclass(frozen=True)
class Column:
    """The cells under one heading, with the line that each came from."""

    path: Path
    name: str
    cells: list[str]
    lines: list[int]
    noun: str = "row"
    """What the file has for rows: `row`, `node` or `feature`."""

    def only(self, indices: Sequence[int]) -> Column:
        """Select the cells at these indices."""
        cells, lines = [self.cells[i] for i in indices], [self.lines[i] for i in indices]
        return replace(self, cells=cells, lines=lines)

    def row_error(self, index: int, fault: str, advice: str) -> FileError:
        """Make an error that names the file and the row of a cell."""
        line = self.lines[index]
        return FileError(f"{self.path}, {self.noun} {line}: {fault}", advice, self.path, line)

    def error(self, index: int, fault: str, advice: str) -> FileError:
        """Make an error about one cell. The fault follows its value, as in `is negative`."""
        cell = self.cells[index]
        subject = f"{self.name} {quoted(cell)}" if cell else self.name
        return self.row_error(index, f"{subject} {fault}.", advice)

    def blanks(self) -> Iterator[FileError]:
        """Yield an error for each blank cell."""
        return (self.error(index, *MISSING) for index, cell in enumerate(self.cells) if not cell)

    def unsaved_formulas(self) -> Iterator[FileError]:
        """Yield an error for each formula whose value the workbook lacks."""
        advice = "Open the workbook in a spreadsheet, recalculate it, and save it again."
        for index in self._unsaved:
            yield self.error(index, "is a formula with no saved value", advice)

    @cached_property
    def _unsaved(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if type(cell) is UnsavedFormula]

    def duplicates(self, keys: Sequence[str | None]) -> Iterator[FileError]:
        """Yield an error for each cell whose key, given in `keys`, repeats an earlier one."""
        first: dict[str, int] = {}
        for index, key in enumerate(keys):
            if key and first.setdefault(key, index) != index:
                fault = f"is a duplicate of {self.noun} {self.lines[first[key]]}"
                yield self.error(index, fault, f"Correct, merge or delete one of the {self.noun}s.")


@dataclass(frozen=True)
class Table:
    """A header and rows of text, optionally joined to another file's table."""

    path: Path
    header: list[str]
    rows: list[Row]
    noun: str = "row"
    joined: Table | None = None
    """Another file's table, row for row. Its columns hide those of the same name here."""

    @cached_property
    def headings(self) -> list[str]:
        if not self.joined:
            return [heading for heading in dict.fromkeys(self.header) if heading]
        unjoined = replace(self, joined=None).headings
        return [*(name for name in unjoined if not self.joined.has(name)), *self.joined.headings]

    def has(self, name: str) -> bool:
        """Say whether there is a column of this name, in any case and spacing."""
        return bool(name) and (
            bool(self._spellings(name)) or bool(self.joined and self.joined.has(name))
        )

    def at(self, position: int) -> Column:
        if position not in self._read_columns:
            cells = [cells[position] if position < len(cells) else "" for _, cells in self.rows]
            column = Column(self.path, self.header[position], cells, self._lines, self.noun)
            self._read_columns[position] = column
        return self._read_columns[position]

    @cached_property
    def _read_columns(self) -> dict[int, Column]:
        return {}

    @cached_property
    def columns(self) -> list[Column]:
        """List the columns that have a heading; of two with the same heading, the first."""
        unjoined = [
            self.at(self._positions[name][0]) for name in self.headings if self._is_unjoined(name)
        ]
        return [*unjoined, *(self.joined.columns if self.joined else [])]

    def column(self, name: str, flag: str = "") -> Column:
        """Find the column of this name, in any case and spacing. An error suggests `flag`."""
        if self.joined and not self._is_unjoined(name):
            return self.joined.column(name)
        found = self._spellings(name)
        if not found:
            raise self.missing_column_error(name, flag)
        if len(found) > 1 or len(self._positions[found[0]]) > 1:
            cause = f"{self.path} has more than one column {quoted(name)}."
            raise FileError(cause, "Rename all but one.", self.path)
        column = self.at(self._positions[found[0]][0])
        raise_faults(column.unsaved_formulas())
        return column

    def missing_column_error(
        self, name: str, flag: str, candidates: Sequence[str] = ()
    ) -> FileError:
        """Make the error for a missing column, listing the candidates or else all the columns."""
        subject = f"{self.path}, with {self.joined.path}," if self.joined else self.path
        lead = "The candidates are" if candidates else "Its columns are"
        present = listed([quoted(heading) for heading in candidates or self.headings], most=40)
        step = f"Choose one with {flag}" if flag else f"Name the right one {quoted(name)}"
        return FileError(
            f"{subject} has no column {quoted(name)}{suggestion(name, self.headings)}",
            f"{lead} {present or 'none'}. {step}.",
            self.path,
        )

    def _is_unjoined(self, name: str) -> bool:
        return not (self.joined and self.joined.has(name))

    @cached_property
    def _lines(self) -> list[int]:
        return [row.line for row in self.rows]

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, heading in enumerate(self.header):
            positions.setdefault(heading, []).append(position)
        return positions

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        headings: dict[str, list[str]] = {}
        for heading in filter(None, self._positions):
            headings.setdefault(heading_key(fold(heading)), []).append(heading)
        return headings

    def _spellings(self, name: str) -> list[str]:
        """List the headings that a name may mean. The closest spelling wins."""
        key = heading_key(fold(name))
        alike = self._by_key.get(key, [])
        return matches(name, alike) or (alike if key else [])
