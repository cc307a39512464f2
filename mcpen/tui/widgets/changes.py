"""Each criterion of one plan, set against another's."""

from collections.abc import Sequence

from mcpen.analysis.compare import Change
from mcpen.model.criteria import MAL, Criterion, D, G, T, find_criterion
from mcpen.render.criteria import labelled
from mcpen.render.values import format_compact, format_percent
from mcpen.tui.figures import verdict_text
from mcpen.tui.widgets.table import Cells, TableColumn, TableView

_COLUMNS = (
    TableColumn("", 9, "<"),
    TableColumn("Was", 9),
    TableColumn("Is", 9),
    TableColumn("Change  ", 8),
)


class ChangesTable(TableView):
    """A row for each criterion: its old value, its new one, and the change in percent."""

    def __init__(self, first: Sequence[Criterion]) -> None:
        super().__init__("criteria")
        self.border_title = "✓ better  ✗ worse" + (f" · {labelled(MAL)}" if MAL in first else "")
        self._first = {criterion.column for criterion in first}
        self.changes: Sequence[Change] = ()

    def show_changes(self, changes: Sequence[Change]) -> None:
        """Replace the rows. The run's own criteria come first, as a small screen shows few."""
        self.changes = sorted(changes, key=lambda change: change.criterion not in self._first)
        shown = {change.criterion for change in changes}
        self.border_subtitle = ", ".join(labelled(c) for c in (D, G, T) if c.column in shown)
        self.show_rows(_COLUMNS, len(changes), self._cells)

    def _cells(self, row: int) -> Cells:
        change = self.changes[row]
        criterion = find_criterion(change.criterion)
        return (
            criterion.short_name,
            format_compact(criterion, change.other),
            format_compact(criterion, change.plan),
            verdict_text(_relative(change.percent), change.verdict),
        )


def _relative(percent: float | None) -> str:
    """Write a change in six characters: a large one as a multiple, and a tiny one not as zero."""
    if not percent:
        return ""
    if abs(percent) < 0.05:
        return "<0.1%"
    if percent < 999.5:
        return format_percent(percent, 1 if abs(percent) < 99.95 else 0, signed=True)
    times = 1 + percent / 100
    return f"×{times:.0f}" if times < 9999 else ">×9999"
