"""The histogram of one of an audit's measures."""

from rich.text import Text
from textual.widget import Widget

from mcpen.render.audit.histograms import histogram_lines
from mcpen.services.audit import Placement
from mcpen.tui.background import plain

_MIN_CAPTION_LINES = 2
"""So that the bars keep their height as the caption changes."""


class HistogramView(Widget):
    """A caption over bars that fill the room left."""

    DEFAULT_CSS = """
    HistogramView { height: 9; padding: 0 1; }
    """

    _shown: tuple[str, Placement] | None = None

    def show(self, caption: str, placement: Placement) -> None:
        self._shown = caption, placement
        self.refresh()

    def render(self) -> Text:
        if not self._shown:
            return Text()
        (caption, placement), (width, height) = self._shown, self.content_size
        lines = list(plain(caption, "bold").wrap(self.app.console, max(1, width)))
        lines += [Text()] * (_MIN_CAPTION_LINES - len(lines))
        bars = histogram_lines(placement, width, height - len(lines))
        return Text("\n").join([*lines, *map(plain, bars)])
