"""The part of the application that takes keys one at a time, however fast they come."""

import asyncio
import time
from collections import deque

from textual import events, on
from textual.app import App
from textual.dom import DOMNode
from textual.notifications import Notify
from textual.screen import ModalScreen
from textual.worker import Worker

_MAX_WAIT = 1.0
"""Seconds for which a busy widget may hold up the next key."""
_SAVING, _MAX_SAVING_WAIT = ("save", "write"), 3.0
"""The groups of work that close a dialog when done, and the seconds that a key waits for it."""
_READING_TIME = 1.0
"""Seconds before a key may clear a problem's message, which the key was then typed after."""


class KeyboardApp(App[None]):
    """An application in which a burst of keys means what those keys would one by one.

    Textual sends each key to the focused widget at once, but runs its binding only when it has
    bubbled back. Over a slow link, letters would overtake an Enter or a Backspace before them.
    """

    def __init__(self) -> None:
        super().__init__()
        self._typed: deque[events.Event] = deque()
        """The key that is taking effect, then those that wait for it."""
        self._problem_shown_at: float | None = None

    async def on_event(self, event: events.Event) -> None:
        is_typed = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if is_typed and not (self._typed and event is self._typed[0]):
            self._typed.append(event)
            if len(self._typed) > 1:
                return
            self._clear_read_problem()
            await super().on_event(event)
            self.run_worker(self._release_keys(), group="keys")
        else:
            await super().on_event(event)

    async def _release_keys(self) -> None:
        while self._typed:
            await self._settle()
            self._typed.popleft()
            if self._typed:
                self.post_message(self._typed[0])

    async def _settle(self) -> None:
        """Wait for a key and the messages that it causes, until the focus has stopped moving."""
        await _drain(self)
        await self._drain_from_focus()
        await self._wait_for_saving()
        drained = None
        while drained is not self._key_target:
            drained = self._key_target
            await self._drain_from_focus()

    async def _wait_for_saving(self) -> None:
        """Let a dialog that is saving close, as the next key is for the screen behind it."""
        deadline = time.monotonic() + _MAX_SAVING_WAIT
        while time.monotonic() < deadline and any(map(_is_dialog_saving, self.workers)):
            await asyncio.sleep(0.01)

    @property
    def _key_target(self) -> DOMNode:
        return (self.focused or self.screen) if self.screen_stack else self

    async def _drain_from_focus(self) -> None:
        for node in self._key_target.ancestors_with_self:
            await _drain(node)

    @on(Notify)
    def _note_message(self, event: Notify) -> None:
        is_problem = event.notification.severity == "error"
        self._problem_shown_at = time.monotonic() if is_problem else None

    def _clear_read_problem(self) -> None:
        """Take a problem's message off a screen that the analyst has gone on using."""
        if self._problem_shown_at and time.monotonic() > self._problem_shown_at + _READING_TIME:
            self._problem_shown_at = None
            self.clear_notifications()


def _is_dialog_saving(worker: Worker[object]) -> bool:
    is_dialog = isinstance(worker.node, ModalScreen)
    return is_dialog and worker.group in _SAVING and not worker.is_finished


async def _drain(node: DOMNode) -> None:
    """Wait until a node has handled the messages that it has now, or has closed."""
    reached: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    # Textual reads a callback's signature, which is slow for a built-in method.
    if node.call_later(lambda: reached.set_result(None)):
        ends = [reached] if isinstance(node, App) else [reached, node.task]  # An app has no task.
        await asyncio.wait(ends, timeout=_MAX_WAIT, return_when=asyncio.FIRST_COMPLETED)
