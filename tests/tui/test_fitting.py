"""Text that has to fit a small screen, or to say that it does not."""

import pytest
from rich.console import Console

from mcpen.tui.captions import clipped
from mcpen.tui.widgets.changes import _relative
from mcpen.tui.widgets.table import TableView


@pytest.mark.parametrize(
    ("percent", "shown"),
    [
        (0, ""),
        (0.03, "<0.1%"),
        (-45.52, "-45.5%"),
        (99.96, "+100%"),
        (1738, "×18"),
        (1e9, ">×9999"),
    ],
)
def test_a_change_leaves_room_for_its_mark(percent, shown):
    assert _relative(percent) == shown and len(shown) <= 6


def test_clipped_text_says_that_there_was_more():
    assert clipped(Console(), "one two three four", 9, 2).plain.endswith("…")
    assert clipped(Console(), "one two three", 9, 2).plain.split() == ["one", "two", "three"]


async def test_captions_and_tables_are_whole_at_80_columns(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("l")
        screen = analyst.app.screen
        assert " ".join(screen.entries[0].caption.split()) in " ".join(analyst.text.split())
        await analyst.burst("p", *"tidy", "enter")
        await analyst.burst("b")
        assert "tidy.html" in analyst.text
        await analyst.burst("escape", "escape", "c")
        await analyst.burst("n", "n")
        table = analyst.app.screen.query_one("#changes", TableView)
        assert "Districts and seats" in analyst.text and table.max_scroll_x == 0
