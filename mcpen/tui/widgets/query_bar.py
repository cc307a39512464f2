"""The line in which queries are typed, with completion and history."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.suggester import Suggester
from textual.widgets import Input

from mcpen.services.browse import Scope, complete_query
from mcpen.support.state import state_folder

_REMEMBERED = 200


class _InlineCompletion(Suggester):
    """The rest of the first completion, shown in grey after the cursor."""

    def __init__(self, scope: Callable[[], Scope]) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self._scope = scope

    async def get_suggestion(self, value: str) -> str | None:
        start, words = complete_query(self._scope(), value)
        return value + (start + words[0])[len(value) :] if words and start != value else None


class QueryBar(Input):
    """An input for queries about whatever scope is on show."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "submit", "Run"),
        Binding("tab", "complete", "Complete"),
        Binding("up", "recall(-1)", "History", key_display="↑↓"),
        Binding("down", "recall(1)", show=False),
        Binding("escape", "screen.leave_query", "Back"),
        Binding("f1", "app.help", "Help"),
    ]

    def __init__(self, scope: Callable[[], Scope]) -> None:
        placeholder = "Press a for ready questions, or / to type a query"
        super().__init__(
            placeholder=placeholder,
            suggester=_InlineCompletion(scope),
            id="query",
            compact=True,
            select_on_focus=True,
        )
        self._scope, self._history = scope, _read_history()
        self._at, self._draft = len(self._history), ""

    def remember(self, text: str) -> None:
        """Add a query to the history, and save that if it can be saved."""
        if text.strip():
            self._history = [*(old for old in self._history if old != text), text][-_REMEMBERED:]
            with suppress(OSError, RuntimeError, UnicodeError):
                _history_file().parent.mkdir(parents=True, exist_ok=True)
                _history_file().write_text("\n".join(self._history), encoding="utf-8")
        self._at = len(self._history)

    def action_recall(self, step: int) -> None:
        if self._at == len(self._history):
            self._draft = self.value
        self._at = max(0, min(self._at + step, len(self._history)))
        self._type([*self._history, self._draft][self._at])

    def action_complete(self) -> None:
        start, words = complete_query(self._scope(), self.value)
        if words:
            word, in_list = words[0], start.count("(") > start.count(")")
            opens = word in ("together", "apart", "includes")
            self._type(start + word + ("(" if opens else "" if in_list else " "))

    def _type(self, text: str) -> None:
        self.value, self.cursor_position = text, len(text)


def _history_file() -> Path:
    return state_folder() / "history"


def _read_history() -> list[str]:
    with suppress(OSError, RuntimeError):
        return _history_file().read_text(encoding="utf-8", errors="replace").splitlines()
    return []
