"""Reporting on a run: as tables for people, rows for programs, or a web page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from mcpen.analysis.report.breakdown import Breakdown
from mcpen.analysis.report.contents import Report, build_report
from mcpen.analysis.report.maps import load_maps
from mcpen.formats.output import check_free, write_file
from mcpen.render.report.context import caveats, columns
from mcpen.services.common.commands import repeat_command
from mcpen.services.common.lookup import SILENT
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import RunLike, StoredArchive
from mcpen.support.progress import Observer

Row = dict[str, Any]

_KEYS = ("region", "size", "plan_id", "district", "criterion", "given")


@dataclass(frozen=True)
class ReportResult(Result):
    """A report. Its caveats are part of each format, so `notes` only tells of a written page."""

    report: Report
    notes: Sequence[str] = ()

    def as_json(self) -> dict[str, list[Row]]:
        """Give flat rows under the name of each table. A region of None is the nation."""
        report = self.report
        return {
            "run": [_run(report)],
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

    def as_rows(self) -> Rows:
        """Give the same tables as one long table, with a value a row."""
        records = (
            {"table": table, **{key: row.get(key) for key in _KEYS}, "field": name, "value": value}
            | {"label": row.get("label")}
            for table, rows in self.as_json().items()
            for row in rows
            for name, value in row.items()
            if name not in (*_KEYS, "label")
        )
        return Rows(("table", *_KEYS, "field", "value", "label"), records)


def report_on_run(
    database: Database,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    html: Path | None = None,
    force: bool = False,
    observer: Observer = SILENT,
) -> ReportResult:
    """Report on the nation, or on one archive. With `html`, also write it there as a web page."""
    if html:
        check_free(html, force)
    run = database.run(run_id)
    report = build_report(database, run, region, repeat_command(database, run))
    observer.warn(f"Run {report.run.run_id}, {report.scope or 'the nation'}.")
    if not html:
        return ReportResult(report)
    from mcpen.render.report.page import render_page  # Jinja and numpy are slow to import.

    write_file(html, render_page(report, load_maps(database, report)).encode(), force)
    return ReportResult(report, [f"Wrote {html}."])


def _run(report: Report) -> Row:
    run = report.run
    return {
        **{f.name: getattr(run, f.name) for f in fields(run) if f.name != "settings"},
        "status": run.status.value,
        "criteria": ",".join(criterion.column for criterion in run.criteria),
        "scored": ",".join(criterion.column for criterion in run.scored),
        **{f"{role}_column": column for role, column in columns(run).items()},
        "command": report.repeat_command,
    }


def _place(archive: StoredArchive | None) -> Row:
    if archive is None:
        return {"region": None, "size": None}
    return {"region": archive.region, "size": str(archive.quota)}


def _regions(breakdown: Breakdown | None) -> list[Row]:
    return [plan.as_row() for plan in breakdown.plans] if breakdown else []


def _districts(breakdown: Breakdown | None) -> list[Row]:
    return [line._asdict() for line in breakdown.districts] if breakdown else []


def _gains(report: Report) -> Iterator[Row]:
    for group in report.best_plans:
        for gain in group.gains:
            column = gain.criterion.column
            yield _place(group.archive) | {
                "criterion": column,
                "plan_id": gain.plan.plan_id,
                "best": gain.plan.scores[column],
                "current_plan_id": gain.current and gain.current.plan_id,
                "current": gain.current and gain.current.scores[column],
                "gain_percent": gain.percent,
            }


def _trade_offs(report: Report) -> Iterator[Row]:
    for group in report.best_plans:
        for trade in group.trade_offs:
            column = trade.criterion.column
            yield _place(group.archive) | {
                "criterion": column,
                "given": trade.held.column,
                "plan_id": trade.plan.plan_id,
                "value": trade.plan.scores[column],
                "best_plan_id": trade.unconstrained.plan_id,
                "best": trade.unconstrained.scores[column],
                "loss_percent": trade.percent,
            }
