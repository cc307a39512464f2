"""A table for people to read, whether in a terminal or on a page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class TextTable:
    columns: Sequence[str]
    align: str
    """`<` or `>` for each column."""
    rows: Sequence[Sequence[str]]
    title: str = ""
    notes: Sequence[str] = ()

    @classmethod
    def of_values(cls, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> "TextTable":
        """Values as they are, with columns of numbers set to the right."""
        align = [
            "<" if any(isinstance(row[at], str) for row in rows) else ">"
            for at in range(len(columns))
        ]
        return cls(
            columns, "".join(align), [["" if v is None else str(v) for v in row] for row in rows]
        )

    def without_empty_columns(self) -> "TextTable":
        used = [at for at in range(len(self.columns)) if any(row[at] for row in self.rows)]
        return replace(
            self,
            columns=[self.columns[at] for at in used],
            align="".join(self.align[at] for at in used),
            rows=[[row[at] for at in used] for row in self.rows],
        )
