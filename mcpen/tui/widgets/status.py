"""The lines under the query bar: what the query did, what is wrong with it, or what may follow."""

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import Static

from mcpen.errors import McpenError, NoAnswerError
from mcpen.render.values import format_large_count
from mcpen.services.browse import Listing, QueryError
from mcpen.support.text import counted
from mcpen.tui.background import plain


class Status(Static):
    """A few lines of text, in the colour of a problem if they are about one."""

    def say(self, text: str, problem: bool = False) -> None:
        """Show a message."""
        self._put(plain(text), problem)

    def show_listing(self, listing: Listing, has_today: bool) -> None:
        """Show how many plans each step of the query left, and the notes on its answer."""
        if listing.steps:
            (kind, first), *rest = listing.steps
            steps = (f"{step}: {format_large_count(left)}" for step, left in rest)
            text = " → ".join([f"{format_large_count(first)} {kind}", *steps])
        else:
            key = ".  Against today: ✓ better, ✗ worse" if has_today else ""
            text = counted(len(listing), "plan") + key
        notes = [plain(" ".join(listing.remarks), "italic")] if listing.remarks else []
        self._put(Text("\n").join([plain(text), *notes]))

    def show_error(self, error: McpenError, indent: int) -> None:
        """Show an error, with a caret under a mistake in the query, which starts `indent` in."""
        message = " ".join(f"{error.cause} {error.advice}".split("\n"))
        if isinstance(error, QueryError):
            column = indent + cell_len(error.query[: error.at])
            visible = indent + cell_len(error.query) < self.size.width
            message = (f"{' ' * column}^" if visible else error.pointer) + f"\n{message}"
        elif isinstance(error, NoAnswerError):
            message += " The table still shows the plans from before."
        self._put(plain(message), problem=True)

    def _put(self, text: Text, problem: bool = False) -> None:
        self.set_class(problem, "problem")
        self.update(text)
