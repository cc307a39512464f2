"""A table for people to read, whether in a terminal or on a page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Sheet:
    columns: Sequence[str]
    align: str
    """`<` or `>` for each column."""
    rows: Sequence[Sequence[str]]
    title: str = ""
    notes: Sequence[str] = ()

    def without_empty_columns(self) -> "Sheet":
        used = [at for at in range(len(self.columns)) if any(row[at] for row in self.rows)]
        return replace(
            self,
            columns=[self.columns[at] for at in used],
            align="".join(self.align[at] for at in used),
            rows=[[row[at] for at in used] for row in self.rows],
        )
