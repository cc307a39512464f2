"""A report for programs, with numbers in full."""

from collections.abc import Iterator
from typing import Any

from mcpen.analysis.report.breakdown import Breakdown
from mcpen.analysis.report.findings import Report
from mcpen.render.report.context import caveats, columns, command
from mcpen.store.records import Run, StoredArchive

Row = dict[str, Any]

_KEYS = ("region", "size", "plan_id", "district", "criterion", "given")
LONG_COLUMNS = ("table", *_KEYS, "field", "value")


def tables(report: Report) -> dict[str, list[Row]]:
    """Flat rows under the name of each table. A region of None is the nation."""
    return {
        "run": [_run(report.run)],
        "notes": [{"note": note} for note in caveats(report)],
        "archives": [
            _place(a) | {"plans": a.plans, "is_leading": bool(a.is_leading), "front": a.front}
            for a in report.archives
        ],
        "current_regions": _regions(report.current),
        "current_districts": _districts(report.current),
        "lowest_mal_regions": _regions(report.lowest),
        "lowest_mal_districts": _districts(report.lowest),
        "gains": list(_gains(report)),
        "trade_offs": list(_trade_offs(report)),
    }


def long_rows(report: Report) -> Iterator[tuple[Any, ...]]:
    """The same tables as one, with a value a row, under `LONG_COLUMNS`."""
    for name, rows in tables(report).items():
        for row in rows:
            keys = [row.get(key) for key in _KEYS]
            yield from ((name, *keys, *cell) for cell in row.items() if cell[0] not in _KEYS)


def _run(run: Run) -> Row:
    return {
        **{name: value for name, value in vars(run).items() if name != "settings"},
        "criteria": ",".join(criterion.column for criterion in run.criteria),
        "scored": ",".join(criterion.column for criterion in run.scored),
        **{f"{role}_column": column for role, column in columns(run).items()},
        "command": command(run),
    }


def _place(archive: StoredArchive | None) -> Row:
    if archive is None:
        return {"region": None, "size": None}
    return {"region": archive.region, "size": str(archive.share)}


def _regions(breakdown: Breakdown | None) -> list[Row]:
    return [plan.as_row() for plan in breakdown.plans] if breakdown else []


def _districts(breakdown: Breakdown | None) -> list[Row]:
    return [line._asdict() for line in breakdown.districts] if breakdown else []


def _gains(report: Report) -> Iterator[Row]:
    for contest in report.contests:
        for gain in contest.gains:
            column = gain.criterion.column
            yield _place(contest.archive) | {
                "criterion": column,
                "plan_id": gain.plan.plan_id,
                "best": gain.plan.scores[column],
                "current_plan_id": gain.current and gain.current.plan_id,
                "current": gain.current and gain.current.scores[column],
                "gain_percent": gain.percent,
            }


def _trade_offs(report: Report) -> Iterator[Row]:
    for contest in report.contests:
        for trade in contest.trade_offs:
            column = trade.criterion.column
            yield _place(contest.archive) | {
                "criterion": column,
                "given": trade.held.column,
                "plan_id": trade.plan.plan_id,
                "value": trade.plan.scores[column],
                "best_plan_id": trade.unheld.plan_id,
                "best": trade.unheld.scores[column],
                "loss_percent": trade.percent,
            }
