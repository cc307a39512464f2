"""Bars that set each list's share of the votes over its share of the seats."""

from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise

from rich.text import Text
from textual.widget import Widget

from mcpen.analysis.elections.simulation import Simulation
from mcpen.render.elections import lettered

_COLOURS = "#5fafff", "#ffaf5f", "#87d787", "#d787d7", "#d7d75f", "#5fd7d7", "#bcbcbc"
_TITLE = 6


class SeatBars(Widget):
    """A bar each for the votes, the seats and today's seats, with the lists under their letters."""

    DEFAULT_CSS = """
    SeatBars { height: 5; border: round #808080; border-title-color: #d0d0d0; padding: 0 1; }
    """

    _simulation: Simulation | None = None

    def show(self, simulation: Simulation) -> None:
        """Draw an election."""
        self._simulation = simulation
        self.border_title = f"Shares · a majority is {simulation.seats // 2 + 1} seats"
        self.refresh()

    def render(self) -> Text:
        if not self._simulation:
            return Text()
        lists = lettered(self._simulation)
        bars = {
            "Votes": [(f"{key} {r.vote_share:.0f}%", r.votes) for key, r in lists],
            "Seats": [(f"{key} {r.seats}", r.seats) for key, r in lists],
            "Today": [(f"{key} {r.current_seats}", r.current_seats or 0) for key, r in lists],
        }
        width, fill = self.size.width - _TITLE, "·" if self.app.no_color else " "
        return Text("\n").join(
            Text(title.ljust(_TITLE)) + _bar(parts, width, fill)
            for title, parts in bars.items()
            if any(amount for _, amount in parts)
        )


def _bar(parts: Sequence[tuple[str, int]], width: int, fill: str) -> Text:
    """Share out a width among labelled amounts. A narrow part keeps only its letter."""
    totals = [0, *accumulate(amount for _, amount in parts)]
    edges = (round(width * total / totals[-1]) for total in totals)
    bar = Text()
    for (label, _), (start, end), colour in zip(parts, pairwise(edges), cycle(_COLOURS)):
        text = label if len(label) < end - start else label.split()[0]
        bar.append(text.ljust(end - start, fill)[: end - start], f"#000000 on {colour}")
    return bar
