"""Tables on a narrow terminal."""

import pytest
from rich.console import Console

from mcpen.render.table import TextTable
from mcpen.render.terminal import rich_table, split_to_fit

COLUMNS = ["Plan", *"ABCDEFG", "Differs in"]
ROWS = [
    [str(row), *(f"{row + 1}{at},000,000" for at in range(7)), "region_column=region_2018 seed=2"]
    for row in range(3)
]


@pytest.mark.parametrize(("width", "count"), [(40, 4), (80, 2), (130, 1)])
def test_a_wide_table_is_split_with_no_figure_or_word_cut(width, count):
    parts = split_to_fit(TextTable(COLUMNS, ">" * 8 + "<", ROWS), width)
    assert len(parts) == count and all(part.columns[0] == "Plan" for part in parts)
    console = Console(width=width)
    with console.capture() as printed:
        console.print(*map(rich_table, parts))
    assert {word for row in ROWS for word in " ".join(row).split()} <= set(printed.get().split())
