"""The lines under the query bar: what the query did, what is wrong with it, or what may follow."""

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import Static

from mcpen.errors import McpenError, NoAnswerError
from mcpen.query.language.syntax import QueryError
from mcpen.query.listing import Listing
from mcpen.support.text import counted
from mcpen.tui.background import plain


class Status(Static):
    def say(self, text: str, problem: bool = False) -> None:
        self._put(plain(text), problem)

    def show_listing(self, listing: Listing, has_today: bool) -> None:
        if listing.steps:
            (kind, first), *rest = listing.steps
            text = " → ".join(
                [f"{_count(first)} {kind}", *(f"{step}: {_count(left)}" for step, left in rest)]
            )
        else:
            text = counted(len(listing), "plan") + (
                ".  Against today: ✓ better, ✗ worse" if has_today else ""
            )
        self._put(
            Text("\n").join(
                [
                    plain(text),
                    *([plain(" ".join(listing.remarks), "italic")] if listing.remarks else []),
                ]
            )
        )

    def show_error(self, error: McpenError, indent: int) -> None:
        """A mistake in the query gets a caret, if its place is `indent` cells in and on screen."""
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


def _count(plans: int | None) -> str:
    if plans is None or plans < 10**9:
        return "many" if plans is None else f"{plans:,}"
    if plans < 10**15:
        return f"{plans / 1e9:.1f} billion" if plans < 10**12 else f"{plans / 1e12:.1f} trillion"
    return f"over 10^{len(str(plans)) - 1}"
