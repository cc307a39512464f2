"""The base of every screen that closes with a result."""

from typing import TypeVar

from textual.await_complete import AwaitComplete
from textual.screen import Screen

Outcome = TypeVar("Outcome")


class Page(Screen[Outcome]):
    """A screen that closes only itself, and only once.

    Textual's `dismiss` pops whatever is on top. But keys arrive in bursts over SSH, and work may
    end while the palette covers the screen.
    """

    _left = False
    _waiting: tuple[Outcome | None] | None = None

    def dismiss(self, result: Outcome | None = None) -> AwaitComplete:
        if not self._left and self.app.screen is self:
            self._left = True
            return super().dismiss(result)
        self._waiting = (result,)
        return AwaitComplete()

    def on_screen_resume(self) -> None:
        if self._waiting:
            self.dismiss(*self._waiting)
