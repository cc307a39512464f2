"""A search that runs in the background, and the line that shows how far it has come."""

from dataclasses import dataclass

from textual.message import Message
from textual.widgets import Static

from mcpen.errors import McpenError
from mcpen.render.values import format_percent
from mcpen.services.browse import Scope
from mcpen.services.search import SearchSettings, search_scope
from mcpen.tui.background import PolledProgress, in_background, plain

_REDRAW_SECONDS = 0.25


class SearchLine(Static):
    """One line that is only on show while a search runs."""

    DEFAULT_CSS = """
    SearchLine { display: none; height: 1; padding: 0 1; color: #5fd7ff; text-wrap: nowrap; }
    """

    @dataclass
    class Finished(Message):
        """The end of a search, which has stored what it found."""

        scope: Scope
        text: str
        outcome: str

    @dataclass
    class Refused(Message):
        """A search that could not start."""

        error: McpenError

    def __init__(self) -> None:
        super().__init__()
        self._progress: PolledProgress | None = None

    @property
    def is_searching(self) -> bool:
        return self._progress is not None

    def on_mount(self) -> None:
        self._timer = self.set_interval(_REDRAW_SECONDS, self._redraw, pause=True)

    def on_unmount(self) -> None:
        self.stop()

    def start(self, scope: Scope, text: str) -> None:
        """Search for a query's answer beyond the stored plans."""
        progress = self._progress = PolledProgress()
        self.display = True
        self._redraw()
        self._timer.resume()
        in_background(
            self,
            "search",
            lambda: search_scope(scope, text, SearchSettings(), progress),
            lambda now: self._end(self.Finished(now, text, progress.warning)),
            lambda error: self._end(self.Refused(error)),
        )

    def stop(self) -> None:
        """Ask the search to stop. It keeps what it has found."""
        if self._progress:
            self._progress.stopping = True

    def _end(self, message: Message) -> None:
        self._progress, self.display = None, False
        self._timer.pause()
        self.post_message(message)

    def _redraw(self) -> None:
        if progress := self._progress:
            state = "Stopping" if progress.stopping else "F5 stops"
            done = format_percent(100 * progress.fraction, 0)
            self.update(plain(f"Search {done} · {state} · {progress.doing}"))
