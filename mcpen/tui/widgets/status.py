"""The lines under the query bar: what the query did, what is wrong with it, or what may follow."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import Static

from mcpen.errors import McpenError, NoAnswerError
from mcpen.render.values import format_count, shorten_numbers
from mcpen.services.browse import Listing, QueryError
from mcpen.support.text import counted
from mcpen.tui.background import plain

_MAX_LINES = 3
_MORE = "More: press i."


class Status(Static):
    """A few lines of text, in the colour of a problem if they are about one."""

    _notes: Sequence[str] = ()

    def say(self, text: str, problem: bool = False) -> None:
        """Show a message."""
        self._notes = ()
        self.set_class(problem, "problem")
        self.update(plain(text))

    def show_listing(self, listing: Listing, next_step: str = "") -> None:
        """Show how many plans each step of the query left, and the notes on its answer."""
        if listing.steps:
            (kind, first), *rest = listing.steps
            steps = (f"{step}: {format_count(left or 0)}" for step, left in rest)
            count = [" → ".join([f"{format_count(first or 0)} {kind}", *steps]) + "."]
        else:
            is_counted = any(note.startswith(f"{len(listing)} of ") for note in listing.remarks)
            count = [] if listing.text or is_counted else [f"{counted(len(listing), 'plan')}."]
        self.show_notes([*count, *listing.remarks, *([next_step] if next_step else [])])

    def show_notes(self, notes: Sequence[str]) -> None:
        """Show as many whole notes as there is room for, and where to read the rest."""
        self.set_class(False, "problem")
        self._notes = notes
        self._fit()

    def on_resize(self) -> None:
        if self._notes:
            self._fit()

    def _fit(self) -> None:
        notes, width = self._notes, self.size.width or self.app.size.width - 2
        text = plain(" ".join(notes))
        for kept in range(len(notes) - 1, 0, -1):
            if len(text.wrap(self.app.console, width)) <= _MAX_LINES:
                break
            text = plain(" ".join(notes[:kept])) + Text(f" {_MORE}", "bold")
        self.update(text)

    def show_error(self, error: McpenError, indent: int) -> None:
        """Show an error, with a caret under a mistake in the query, which starts `indent` in."""
        message = " ".join(f"{error.cause} {error.advice}".split("\n"))
        if isinstance(error, QueryError):
            column = indent + cell_len(error.query[: error.at])
            visible = indent + cell_len(error.query) < self.size.width
            message = (f"{' ' * column}^" if visible else error.pointer) + f"\n{message}"
        elif isinstance(error, NoAnswerError):
            message = f"{shorten_numbers(message)} The table still shows the plans from before."
        self.say(message, problem=True)
