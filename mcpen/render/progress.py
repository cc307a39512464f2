"""The progress of a search, as a table or line by line."""

from collections.abc import Sequence

from mcpen.model.criteria import MAL
from mcpen.model.progress import ArchiveStatus
from mcpen.render.table import TextTable
from mcpen.render.values import format_count, format_percent, format_value
from mcpen.support.text import counted

_BAR_CELLS = 10


def progress_table(archives: Sequence[ArchiveStatus]) -> TextTable:
    """Make a table with a row for each archive."""
    rows = [
        (
            a.region,
            str(a.quota),
            format_count(a.plans),
            _mal(a),
            "done" if a.finished else "searching",
        )
        for a in archives
    ]
    return TextTable(("Region", "Districts/seats", "Plans", "Lowest MAL", ""), "<>>><", rows)


def progress_line(archive: ArchiveStatus, fraction: float) -> str:
    """Describe one archive for a log, once this fraction of the budget is spent."""
    spent = format_percent(100 * fraction, 0).rjust(4)
    state, so_far = ("done", "") if archive.finished else (spent, " so far")
    plans = counted(archive.plans, "plan") + so_far
    lowest = f", lowest MAL {mal}" if (mal := _mal(archive)) else ""
    return f"  {state}  {archive.region} {archive.quota}: {plans}{lowest}"


def progress_summary(stage: str, fraction: float | None, seconds: float) -> str:
    """Put on one line the time so far, a bar if the fraction done is known, and the stage."""
    minutes, rest = divmod(int(seconds), 60)
    clock = f"{minutes}:{rest:02}"
    if fraction is None:
        return f"{clock} · {stage}"
    bar = ("█" * int(_BAR_CELLS * fraction)).ljust(_BAR_CELLS, "░")
    return f"{clock} {bar} {format_percent(100 * fraction, 0)} {stage}"


def _mal(archive: ArchiveStatus) -> str:
    return "" if archive.lowest_mal is None else format_value(MAL, archive.lowest_mal)
