"""The line that shows how far a run in the background has come, or how to resume one."""

from rich.table import Table
from textual.widgets import Static

from mcpen.render.progress import progress_summary
from mcpen.services.solve import BackgroundRun
from mcpen.store.records import Run
from mcpen.tui.background import plain


class RunLine(Static):
    """One line that is only on show while there is an unfinished run to speak of."""

    DEFAULT_CSS = "RunLine { display: none; height: 1; padding: 0 1; color: #5fd7ff; }"

    def __init__(self, keys: str = "") -> None:
        super().__init__()
        self._keys, self._shown = keys, ("", "")

    def show(self, background: BackgroundRun | None, open_run: Run | None = None) -> None:
        """Show the progress of the run in the background, or else whether the open run stopped."""
        if background:
            progress = background.progress
            stage = "Stopping, and keeping what was found" if background.is_stopping else None
            state = progress_summary(stage or progress.stage, progress.fraction, background.seconds)
            self._put(f"Run {progress.run_id} · {state}" if progress.run_id else state, self._keys)
        elif open_run and open_run.is_resumable:
            self._put(f"{open_run.title} stopped unfinished.", "n resumes it")
        else:
            self._put("", "")

    def _put(self, text: str, keys: str) -> None:
        if (text, keys) == self._shown:
            return
        self._shown, self.display = (text, keys), bool(text)
        line = Table.grid(expand=True, padding=(0, 1))
        line.add_column(ratio=1, no_wrap=True, overflow="ellipsis")
        line.add_row(plain(text), plain(keys, "bold"))
        self.update(line, layout=False)
