"""Finding the rows of a table that only add up other rows."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.numbers import rough_values
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import listed

TOTAL = re.compile(r"(grand |sub-?)?total(s|es)?\b.*|sum|suma", re.IGNORECASE)


def without_totals(
    table: Table,
    key: Column,
    known: Collection[str],
    diagnostics: Diagnostics,
    suspects: Collection[int] = (),
    counts: Sequence[Column] = (),
) -> Table:
    """Drop the totals rows: with a note those that add up, and as faults those that only claim to.

    `suspects` are the indices of the rows that may be sums of `counts`. A row claims to be a total
    by its `key` or, if that is blank, by any cell. The labels in `known` are real ids or names.
    """
    sums = _sum_rows(len(table.rows), set(suspects), counts)
    if sums:
        names = [f"{key.lines[row]} ({quoted(key.cells[row])})" for row in sorted(sums)]
        diagnostics.note(
            f"{table.path}: left out {table.noun} {listed(names)}, as the total of other rows."
        )
    labels = set(key.cells).difference(known)
    if not (sums or "" in key.cells or any(map(TOTAL.fullmatch, labels))):
        return table
    kept = []
    for index, (row, label) in enumerate(zip(table.rows, key.cells, strict=True)):
        if index in sums:
            continue
        cells = [label] if label else row.cells
        if total := next((c for c in cells if TOTAL.fullmatch(c) and c not in known), None):
            advice = f"Delete the {table.noun}: mcpen works out its own totals."
            fault = f"{quoted(total)} looks like a totals row."
            diagnostics.reject_row(key.row_error(index, fault, advice))
        else:
            kept.append(row)
    return replace(table, rows=kept)


def _sum_rows(row_count: int, suspects: set[int], counts: Sequence[Column]) -> set[int]:
    """Find the suspects whose counts mostly add up all other rows, or those just above or below."""
    if not suspects or row_count - len(suspects) < 2:
        return set()
    runs = [list(run) for odd, run in groupby(range(row_count), suspects.__contains__) if not odd]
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
    return {row for row, score in agreement.items() if score > 0}
