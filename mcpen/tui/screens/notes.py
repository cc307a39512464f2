"""All that there is to say about the listed plans, of which the main screen shows the start."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from mcpen.model.criteria import Criterion
from mcpen.model.reference import CURRENT
from mcpen.render.criteria import explained, labelled
from mcpen.services.browse import Listing, yardsticks
from mcpen.services.common.answers import query_command
from mcpen.tui.background import copy, plain
from mcpen.tui.screens.dialogs import Dialog
from mcpen.tui.screens.help import YARDSTICKS, section


class NotesScreen(Dialog[None]):
    """A listing's notes in full, the key to its table, and the command that asks the same."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("i,q", "dismiss"), Binding("y", "copy")]

    def __init__(self, listing: Listing, criteria: Sequence[Criterion], command: str = "") -> None:
        super().__init__()
        self._listing, self._criteria = listing, criteria
        self._command = command or (listing.text and query_command(listing.scope, listing.text))

    def compose(self) -> ComposeResult:
        listing = self._listing
        keys = f"{'y copies the command, ' if self._command else ''}↑↓ to scroll, Esc to close"
        frame = self.frame("About these plans", keys)
        frame.can_focus = True
        pinned = [plan.name for plan in yardsticks(listing.scope)]
        key = [
            *((labelled(criterion), explained(criterion)) for criterion in self._criteria),
            *((name, meaning) for name, meaning in YARDSTICKS.items() if name in pinned),
            *([("✓ ✗ =", "better than today, worse, the same")] if CURRENT in pinned else []),
            ("Gap", "a district's share of the people less its share of the seats, in points"),
            ("Dev.", "how far its people per seat lie from the whole map's"),
        ]
        with frame:
            yield Static(plain("\n".join([listing.scope.describe(), *listing.remarks])))
            if self._command:
                yield Static(plain(f"\n{self._command}", "bold"))
            yield Static(section("The tables", key))

    def action_copy(self) -> None:
        if self._command:
            copy(self, "the command", lambda: self._command)
