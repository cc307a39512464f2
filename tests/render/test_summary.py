from dataclasses import replace

import pytest

from mcpen.analysis.run_summary import summarise_run
from mcpen.render.runs import allocation_table


@pytest.mark.parametrize(
    ("found", "exact", "cells"),
    [
        (3, True, ("3", "found for particular goals")),
        (0, True, ("0", "none exists")),
        (0, False, ("0", "none found")),
    ],
)
def test_an_empty_archive_is_not_called_an_exact_front(town, found, exact, cells):
    summary = summarise_run(town, town.run())
    emptied = [replace(a, plans=0, found=found, exact=exact) for a in summary.archives]
    table = allocation_table(replace(summary, archives=emptied))
    at = table.columns.index("Plans")
    assert {tuple(row[at : at + 2]) for row in table.rows} == {cells}
