"""Slow work off the screen's thread, and messages that are never read as markup."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from rich.text import Text
from textual.dom import DOMNode
from textual.screen import Screen
from textual.worker import Worker

from mcpen.errors import McpenError
from mcpen.support.progress import Observer
from mcpen.support.text import printable

Outcome = TypeVar("Outcome")

_MAX_COPIED = 500_000  # characters
_PATIENCE = 0.5  # seconds


class PolledProgress(Observer):
    """What slow work has said of itself. Its thread writes this, and the screen reads it."""

    def __init__(self) -> None:
        self.doing, self.fraction, self.warning = "Starting", 0.0, ""

    def stage(self, text: str) -> None:
        self.doing = text

    def progress(self, fraction: float) -> None:
        self.fraction = fraction

    def warn(self, text: str) -> None:
        self.warning = text


def in_background(
    node: DOMNode,
    group: str,
    work: Callable[[], Outcome],
    done: Callable[[Outcome], object],
    failed: Callable[[McpenError], object] | None = None,
) -> Worker[None]:
    """Do work in a thread, and hand its outcome to `done` on the screen's thread.

    Later work in the same group supersedes this, whose outcome is then dropped.
    """

    async def run() -> None:
        try:
            result = await asyncio.to_thread(work)
        except McpenError as error:
            if failed and _is_open(node):
                failed(error)
            elif not failed:
                notify(node, str(error), problem=True)
        else:
            if _is_open(node):
                done(result)

    return node.run_worker(run, group=group, exclusive=True)


def _is_open(node: DOMNode) -> bool:
    """Whether a node's screen is still there. Its widgets are taken down before its workers are."""
    app = node.app
    screens = [owner for owner in node.ancestors_with_self if isinstance(owner, Screen)]
    is_kept = all(s in app.screen_stack or app.is_screen_installed(s) for s in screens)
    return app.is_running and node.is_attached and is_kept


def notify(node: DOMNode, message: str, problem: bool = False) -> None:
    """Show a message in a corner of the screen for a few seconds."""
    node.app.clear_notifications()  # A small screen has no room for a stack of them.
    node.app.notify(
        plain(message).plain,
        severity="error" if problem else "information",
        markup=False,
        timeout=8 if problem else 3,
    )


def copy(node: DOMNode, what: str, make_text: Callable[[], str]) -> None:
    """Copy text by OSC 52, which reaches the user's own clipboard over SSH."""

    def send(text: str) -> None:
        if len(text) > _MAX_COPIED:
            notify(node, "That is more than terminals will copy. Export it instead.", problem=True)
        else:
            node.app.copy_to_clipboard(text)
            notify(node, f"Sent {what} to your terminal's clipboard.")

    in_background(node, "copy", make_text, send)


def plain(text: str, style: str = "") -> Text:
    """Make text that is safe to show: no markup, and control characters spelled out."""
    return Text("\n".join(map(printable, text.split("\n"))), style)


def open_when_ready(
    node: Screen[Any],
    prepare: Callable[[], Outcome],
    make: Callable[[Outcome], Screen[Any]],
    closed: Callable[[Any], None] | None = None,
) -> None:
    """Open a screen after slow work, but not over whatever has been opened meanwhile."""

    def show(result: Outcome) -> None:
        if node.app.screen is node:
            node.app.clear_notifications()  # They were about the screen below.
            node.app.push_screen(make(result), closed)

    def show_life() -> None:
        if worker.is_running and node.app.screen is node:
            notify(node, "Opening…")

    worker = in_background(node, "opening", prepare, show)
    node.set_timer(_PATIENCE, show_life)
