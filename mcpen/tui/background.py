"""Slow work off the screen's thread, and messages that are never read as markup."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from rich.text import Text
from textual.dom import DOMNode
from textual.screen import Screen
from textual.worker import Worker

from mcpen.errors import McpenError
from mcpen.support.text import printable

Result = TypeVar("Result")

_MAX_COPIED = 500_000  # characters


def in_background(
    node: DOMNode,
    group: str,
    work: Callable[[], Result],
    done: Callable[[Result], object],
    failed: Callable[[McpenError], object] | None = None,
) -> Worker[None]:
    """Later work in the same group supersedes this, whose result is then dropped."""

    async def job() -> None:
        try:
            result = await asyncio.to_thread(work)
        except McpenError as error:
            if failed:
                failed(error)
            else:
                tell(node, str(error), problem=True)
        else:
            if node.app.is_running:  # Widgets are taken down before their workers are.
                done(result)

    return node.run_worker(job, group=group, exclusive=True)


def tell(node: DOMNode, message: str, problem: bool = False) -> None:
    node.app.clear_notifications()  # A small screen has no room for a stack of them.
    node.app.notify(
        plain(message).plain,
        severity="error" if problem else "information",
        markup=False,
        timeout=8 if problem else 3,
    )


def copy(node: DOMNode, what: str, make_text: Callable[[], str]) -> None:
    """By OSC 52, which reaches the user's own clipboard over SSH."""

    def send(text: str) -> None:
        if len(text) > _MAX_COPIED:
            tell(node, "That is more than terminals will copy. Export it instead.", problem=True)
        else:
            node.app.copy_to_clipboard(text)
            tell(node, f"Sent {what} to your terminal's clipboard.")

    in_background(node, "copy", make_text, send)


def plain(text: str, style: str = "") -> Text:
    return Text("\n".join(map(printable, text.split("\n"))), style)


def open_when_ready(
    node: Screen[Any],
    prepare: Callable[[], Result],
    make: Callable[[Result], Screen[Any]],
    closed: Callable[[Any], None] | None = None,
) -> None:
    """Open a screen after slow work, but not over whatever has been opened meanwhile."""

    def show(result: Result) -> None:
        if node.app.screen is node:
            node.app.push_screen(make(result), closed)

    in_background(node, "opening", prepare, show)
