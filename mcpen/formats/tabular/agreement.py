"""Checking that rows which were matched by one column agree in another."""

from collections.abc import Sequence

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.table import Column
from mcpen.support.text import counted, fold


def check_agreement(
    expected: Sequence[str], column: Column, key: Column, diagnostics: Diagnostics, *, strict: bool
) -> bool:
    """Compare a column with the units' own codes or names, and say whether it confirms the match.

    Another spelling does not count against it, but another unit's value does. A few of those are
    noted, unless `strict`; more are a fault. `key` is the column that matched the rows.
    """
    ours, theirs = list(map(fold, expected)), list(map(fold, column.cells))
    values = set(ours) - {""}
    shared = [row for row, value in enumerate(theirs) if value in values]
    wrong = [row for row in shared if ours[row] != theirs[row]]
    if 2 * len(shared) < len(ours) or not wrong:
        return 2 * len(shared) >= len(ours)
    error = column.error(
        wrong[0],
        f"disagrees with the map, which has {quoted(expected[wrong[0]])} for that "
        f"{quoted(key.name)}; {counted(len(wrong), column.noun)} in all would go to another unit",
        f"{quoted(key.name)} may only number the rows. Correct or delete the wrong column.",
    )
    if (strict and len(wrong) > 1) or 2 * len(wrong) > len(shared):
        diagnostics.add([error])
    else:
        diagnostics.note(error.cause)
    return False
