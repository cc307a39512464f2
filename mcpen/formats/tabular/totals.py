"""Finding the rows of a table that only add up other rows."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.numbers import rough_values
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import listed


def without_sums(
    table: Table,
    key: Column,
    suspects: Collection[int],
    counts: Sequence[Column],
    diagnostics: Diagnostics,
) -> Table:
    """Drop, with a note, each suspect row whose counts are mostly sums of the other rows.

    It may add up all of them, or those just above or below it. `suspects` are the indices of the
    rows that no unit is known to have.
    """
    if not suspects:
        return table
    suspects = set(suspects)
    runs = [
        list(run) for odd, run in groupby(range(len(key.cells)), suspects.__contains__) if not odd
    ]
    agreement = dict.fromkeys(suspects, 0)
    for column in counts:
        values = rough_values(column)
        sums = [sum(values[row] for row in run) for run in runs]
        beside = [
            {run[end] + step: total for run, total in zip(runs, sums, strict=True) if len(run) > 1}
            for end, step in ((-1, 1), (0, -1))
        ]
        whole = sum(sums)
        for row in filter(values.__getitem__, suspects):
            totals = [whole, *(side[row] for side in beside if row in side)]
            agreement[row] += 1 if any(abs(values[row] - total) <= 0.5 for total in totals) else -1
    has_parts = len(key.cells) - len(suspects) > 1
    dropped = {row for row, score in agreement.items() if score > 0 and has_parts}
    if dropped:
        names = [f"{key.lines[row]} ({quoted(key.cells[row])})" for row in sorted(dropped)]
        diagnostics.note(
            f"{table.path}: left out {table.noun} {listed(names)}, as the total of other rows."
        )
    return replace(table, rows=[row for at, row in enumerate(table.rows) if at not in dropped])
