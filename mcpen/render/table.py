"""A table for people to read, whether in a terminal or on a page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

MAX_SHORT_LABEL = 4
"""A district's label of up to this length, such as N13a, is set out like a number."""


@dataclass(frozen=True)
class TextTable:
    """Cells that are already formatted, with a title above them and notes below."""

    columns: Sequence[str]
    align: str
    """`<` or `>` for each column."""
    rows: Sequence[Sequence[str]]
    title: str = ""
    notes: Sequence[str] = ()
    key: Sequence[str] = ()
    """What its columns mean. That is no part of the result, so commands print it on stderr."""

    @classmethod
    def of_values(cls, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> "TextTable":
        """Tabulate values unrounded, with columns of numbers aligned right."""
        align = [
            "<" if any(isinstance(row[at], str) for row in rows) else ">"
            for at in range(len(columns))
        ]
        return cls(
            columns, "".join(align), [["" if v is None else str(v) for v in row] for row in rows]
        )

    def with_labels_in(self, *columns: int) -> "TextTable":
        """Align these columns of districts' labels as text, if they hold names."""
        named = {
            at for at in columns if not all(len(row[at]) <= MAX_SHORT_LABEL for row in self.rows)
        }
        return replace(
            self, align="".join("<" if at in named else a for at, a in enumerate(self.align))
        )

    def without_empty_columns(self) -> "TextTable":
        """Drop the columns in which every cell is blank."""
        places = range(len(self.columns))
        return self.with_columns([at for at in places if any(row[at] for row in self.rows)])

    def with_columns(self, used: Sequence[int]) -> "TextTable":
        """Keep only the columns at these places."""
        return replace(
            self,
            columns=[self.columns[at] for at in used],
            align="".join(self.align[at] for at in used),
            rows=[[row[at] for at in used] for row in self.rows],
        )


Block = str | TextTable
"""A part of what a command prints for people: a table, or a line, which may be empty."""
