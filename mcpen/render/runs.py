"""Runs in a few lines, and in tables."""

import math
from collections import defaultdict
from collections.abc import Sequence

from mcpen.analysis.moved_curve import milestones
from mcpen.analysis.run_differences import RunDifference, run_differences
from mcpen.analysis.run_summary import RunSummary
from mcpen.model.criteria import MAL, MOVED
from mcpen.model.reference import SEATS_ONLY
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import Scores
from mcpen.model.sweep import spelled_point
from mcpen.render.breaches import breach_sentences
from mcpen.render.table import Block, TextTable
from mcpen.render.unmet_bounds import empty_lines
from mcpen.render.values import format_count, format_percent, format_value
from mcpen.store.records import Run, RunStatus, StoredArchive, StoredPlan
from mcpen.support.text import counted, listed

_FRONTS = {"exact": "exact", "thinned": "thinned", "searched": "best found"}
_SHORT_DECIMALS = 4
_CURVE_ROWS = 7
_LONGER, _MIN_ADVISED_SECONDS = 5, 30
"""A run that hardly searched is advised so many times its budget, and at least so long."""


def summary_lines(summary: RunSummary) -> list[str]:
    """Set the run's lowest national MAL against the bound and the current plan."""
    if summary.run.mal_bound is None:
        return ["The run has stored no plans of its own."]
    return [*_best_lines(summary, summary.run.mal_bound), *_current_lines(summary)]


def unsearched_lines(run: Run) -> list[str]:
    """Warn of a run whose search hardly ran, and say what to change."""
    if not run.unsearched_units:
        return []
    settings = run.solve_settings
    if settings.time_limit:
        longer = math.ceil(max(_MIN_ADVISED_SECONDS, _LONGER * settings.time_limit))
        cause, flag = "had too little time", f"--time-limit {longer}"
    else:
        cause, flag = "had too little --effort", f"--effort {max(1, _LONGER * settings.effort):g}"
    return [
        f"Run {run.run_id} {cause} to search {counted(run.unsearched_units, 'unit')} of the map, "
        f"so its plans may be far from the best. Solve again with {flag} or more."
    ]


def other_chamber_lines(today: StoredPlan | None, run: Run) -> list[str]:
    """Warn if today's national plan has another number of districts than the run."""
    if today is None or today.districts == run.districts:
        return []
    return [
        f"Today's plan has {counted(today.districts, 'district')} and "
        f"{counted(today.seats, 'seat')}, and this run {run.districts} and {run.seats}, so "
        "they do not compare like for like. If the run is for another chamber, solve with "
        "--current and that chamber's plan."
    ]


def _best_lines(summary: RunSummary, mal_bound: float) -> list[str]:
    run, fixed = summary.run, " with this allocation" if summary.settings.allocation else ""
    bound = f"no plan{fixed} is under {format_value(MAL, mal_bound)}"
    if run.mal_best is None:
        cause = ", as not every region has one" if len(summary.regions) > 1 else ""
        if run.status == RunStatus.RUNNING:
            return [f"The lowest MAL is recorded when the run ends. Bound on MAL: {bound}."]
        return [f"No national plan{cause}. Bound on MAL: {bound}."]
    if MAL not in run.criteria:
        values = _own_values(run, summary.best_values)
        on_mal = [f"MAL was not a criterion; {bound}."] if mal_bound else []
        return [f"Best found, each on its own: {values}.", *on_mal]
    best = format_value(MAL, run.mal_best)
    if run.proven:
        return [f"Lowest MAL: {best}, proven optimal ({bound})."]
    if summary.is_exhaustive:
        within = " within the bounds" if summary.settings.require else ""
        verdict = f"Lowest MAL: {best}, the optimum of all legal plans{within}{fixed}."
    else:
        verdict = f"Lowest MAL found: {best}, not proven optimal by this run."
    return [verdict, f"Bound: {bound}, even if districts need not be connected."]


def _current_lines(summary: RunSummary) -> list[str]:
    if not (current := summary.current):
        return []
    run = summary.run
    own = [
        *([counted(current.districts, "district")] if current.districts != run.districts else []),
        *([counted(current.seats, "seat")] if current.seats != run.seats else []),
    ]
    seats = f", on its own {' and '.join(own)}" if own else ""
    lines = [f"Current plan: {_headline_values(summary.run, current)}{seats}."]
    if breaches := breach_sentences(summary.instance, summary.current_breaches):
        ways = counted(len(breaches), "way")
        lines.append(f"It breaks this run's rules in {ways}. {breaches[0]}")
    if reseated := summary.seats_only:
        values = _headline_values(summary.run, reseated)
        lines.append(f"Today's districts with the seats given out afresh ({SEATS_ONLY}): {values}.")
    return lines


def _headline_values(run: Run, plan: StoredPlan) -> str:
    """Word a plan's MAL, or its values on the run's criteria if MAL is not one."""
    if MAL in run.criteria:
        return format_value(MAL, plan.scores[MAL.column])
    return _own_values(run, plan.scores)


def _own_values(run: Run, scores: Scores) -> str:
    return ", ".join(f"{c.heading} {format_value(c, scores[c.column])}" for c in run.criteria)


def solve_report(summary: RunSummary) -> list[Block]:
    """Lay out what `solve` shows at its end."""
    run = summary.run
    status = f"{run.title} {run.status}, {_duration(run)}: {run.instance}, {run.rules}."
    blocks: list[Block] = [allocation_table(summary), ""]
    if len(summary.moved_curve) > 1 and MAL in run.criteria:
        blocks += [moved_curve_table(run, summary.moved_curve), ""]
    return [*blocks, status, *summary_lines(summary), *empty_lines(summary)]


def moved_curve_table(run: Run, curve: Sequence[StoredPlan]) -> TextTable:
    """Tabulate a few plans along the curve of people moved against MAL."""
    rows = [
        (
            format_value(MAL, plan.scores[MAL.column]),
            format_value(MOVED, plan.scores[MOVED.column]),
            format_percent(100 * plan.scores[MOVED.column] / run.population),
            str(plan.plan_id),
        )
        for plan in milestones(curve, _CURVE_ROWS)
    ]
    title = "The fewest people moved that the run found for each MAL"
    return TextTable(("MAL", "People moved", "Of all", "Plan"), ">>>>", rows, title)


def other_archives_note(summary: RunSummary) -> list[str]:
    """Say how many archives a table of the full ones leaves out, if any."""
    others = len(summary.archives) - len(summary.full_archives)
    note = f"Archives for other districts and seats: {format_count(others)}. See v_archives."
    return [note] if others else []


def provenance_lines(run: Run, repeat_command: str, full_command: str | None = None) -> list[str]:
    """List what is needed to trace a run, and to repeat it."""
    return [
        f"Started:  {run.started_at} UTC; {format_count(run.evaluations)} plans evaluated",
        f"Data:     {run.instance}, SHA-256 {run.instance_digest[:16]}",
        f"Versions: {run.versions}",
        f"Repeat:   {repeat_command}",
        *([f"In full:  {full_command}"] if full_command else []),
    ]


def brief_headline(run: Run, current: StoredPlan | None) -> str:
    """Sum up a run on one line, for the top of a screen."""
    status = "" if run.status == RunStatus.FINISHED else f" ({run.status})"
    status = status or (" (a sweep's point)" if run.sweep_id else "")
    status = " (hardly searched)" if run.unsearched_units else status
    parts = [f"{run.title}{'' if run.name else f' {run.instance}'}{status}"]
    if MAL not in run.criteria:
        return " · ".join([*parts, ", ".join(criterion.name for criterion in run.criteria)])
    if run.mal_best is not None:
        parts.append(f"lowest MAL {_short_mal(run.mal_best)}")
    if run.proven:
        parts.append("proven")
    elif run.mal_bound and run.mal_bound >= 10**-_SHORT_DECIMALS:
        parts.append(f"none under {_floor_mal(run.mal_bound)}")
    if current:
        size = "" if current.quota == run.rules.total else f" on {current.quota}"
        parts.append(f"today {_short_mal(current.scores[MAL.column])}{size}")
    return " · ".join(parts)


def _duration(run: Run) -> str:
    return f"{format_count(run.seconds)} s"


def _floor_mal(bound: float) -> str:
    return _short_mal(math.floor(bound * 10**_SHORT_DECIMALS) / 10**_SHORT_DECIMALS)


def _short_mal(value: float) -> str:
    return format_value(MAL, value, _SHORT_DECIMALS)


def runs_table(runs: Sequence[Run]) -> TextTable:
    """Make a table with a row for each run, and the settings in which runs of one map differ."""
    differences = run_differences(runs)
    shared = runs[0].instance if len(runs) > 1 and len({r.instance for r in runs}) == 1 else ""
    columns = "Run", "Name", "Instance", "Size", "Status", "MAL", "Proven", "Time", "Differs in"
    rows = [
        (
            str(run.run_id),
            run.name or "",
            "" if shared else run.instance,
            str(run.rules.total),
            _status(run),
            "" if run.mal_best is None else format_value(MAL, run.mal_best),
            "yes" if run.proven else "no",
            _duration(run),
            _difference(differences[run.run_id]),
        )
        for run in runs
    ]
    table = TextTable(columns, "><<><><><", rows, f"Runs of {shared}" if shared else "")
    return table.without_empty_columns() if rows else table


def _status(run: Run) -> str:
    if run.unsearched_units:
        return "hardly searched"
    return "swept" if run.sweep_id and run.status == RunStatus.FINISHED else run.status


def _difference(difference: RunDifference) -> str:
    """Spell out the settings, but for those that the column Size has."""
    shown = {k: value for k, value in difference.settings.items() if k not in RegionQuota._fields}
    return "the map's data" if difference.has_other_data else spelled_point(shown)


def _archive_cells(archive: StoredArchive) -> tuple[str, str]:
    """Count an archive's plans, and say how complete they are. An empty one has no front."""
    if archive.plans:
        return format_count(archive.plans), _FRONTS[archive.front]
    if archive.found:
        return format_count(archive.found), "found for particular goals"
    return "0", "none exists" if archive.exact else "none found"


def allocation_table(summary: RunSummary) -> TextTable:
    """Tabulate each region's districts and seats under the leading allocation, and its archives."""
    rows, by_region = [], defaultdict(list)
    for archive in summary.full_archives:
        by_region[archive.region].append(archive)
    for region in summary.regions if summary.leading else ():
        archives = by_region[region]
        first = next((archive for archive in archives if archive.is_leading), None)
        plans = _archive_cells(first) if first else ("", "not drawn")
        others = [str(a.quota) for a in archives if a.plans and not a.is_leading]
        today = str(summary.current_allocation.get(region, ""))
        rows.append((region, str(summary.leading[region]), today, *plans, listed(others, most=3)))
    columns = "Region", "Districts/seats", "Today", "Plans", "Pareto front", "Also has"
    return TextTable(
        columns, "<>>><<", rows, notes=other_archives_note(summary)
    ).without_empty_columns()
