"""The base of every screen that closes with a result."""

from typing import TypeVar

from textual.await_complete import AwaitComplete
from textual.screen import Screen

Result = TypeVar("Result")


class Page(Screen[Result]):
    """Textual's `dismiss` pops whatever is on top. This closes only itself, and only once.

    Keys arrive in bursts over SSH, and work may end while the palette covers the screen.
    """

    _left = False
    _waiting: tuple[Result | None] | None = None

    def dismiss(self, result: Result | None = None) -> AwaitComplete:
        if not self._left and self.app.screen is self:
            self._left = True
            return super().dismiss(result)
        self._waiting = (result,)
        return AwaitComplete()

    def on_screen_resume(self) -> None:
        if self._waiting:
            self.dismiss(*self._waiting)
