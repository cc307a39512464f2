"""What a reader must know to weigh the figures: how the run was made, and its caveats."""

from collections.abc import Iterator

from mcpen.analysis.report.contents import Report
from mcpen.model.criteria import MAL, G
from mcpen.render.breaches import breach_sentences
from mcpen.render.runs import other_chamber_lines, summary_lines, unsearched_lines
from mcpen.render.values import format_count
from mcpen.store.records import Run, RunStatus
from mcpen.support.text import listed

_BREACHES_SHOWN = 3


def facts(report: Report) -> dict[str, str]:
    """Say how the run was made, under short headings."""
    run, settings = report.run, report.run.solve_settings
    named = [f"{role}={column}" for role, column in columns(run).items() if column]
    return {
        "Run": f"{run.run_id}, {run.status}; started {run.started_at} UTC",
        "Data": f"{run.instance}, {format_count(run.population)} people; "
        f"SHA-256 {run.instance_digest[:16]}",
        "Rules": f"{run.rules}{'; no regions' if settings.no_regions else ''}",
        "Criteria": ", ".join(criterion.name for criterion in run.criteria),
        "Columns": ", ".join(named),
        "Method": f"{run.method}, seed {run.seed}, effort {settings.effort:g}",
        "Versions": run.versions,
    }


def columns(run: Run) -> dict[str, str | None]:
    """Name the column of the data that played each role."""
    settings = run.solve_settings
    return {
        "id": settings.id_column,
        "population": settings.population,
        "x": settings.x,
        "y": settings.y,
        "region": settings.region_column,
    }


def headline(report: Report) -> list[str]:
    """Sum up the run's result for the whole nation."""
    return [*unsearched_lines(report.summary.run), *summary_lines(report.summary)]


def caveats(report: Report) -> list[str]:
    """Word everything that limits the report's figures."""
    topics = _on_the_run, _on_the_current_plan, _on_allocations, _on_g
    return [caveat for topic in topics for caveat in topic(report)]


def _on_the_run(report: Report) -> Iterator[str]:
    run = report.run
    if run.status != RunStatus.FINISHED:
        yield f"The run did not finish (it is marked {run.status}), so better plans may be missing."
    if run.solve_settings.time_limit:
        yield "The run searched by the clock, so a repeat will not find the very same plans."
    if run.solve_settings.only:
        yield f"The run searched only {run.solve_settings.only}."
    if MAL not in run.criteria:
        yield "MAL was not among the run's criteria: its values are the best of the plans kept."


def _on_the_current_plan(report: Report) -> Iterator[str]:
    current = report.current
    if current is None:
        if report.archives:
            where = f" for {report.scope.region}" if report.scope else ""
            yield f"There is no current plan{where} to compare with."
        return
    if current.national is None and report.scope is None:
        yield f"The current plan covers only {listed([str(p.region) for p in current.regions])}."
    if current.nation_seats != report.run.seats:
        yield (
            f"The current plan's gaps are measured against its own {current.nation_seats} seats,"
            f" and those of new plans against {report.run.seats}."
        )
    yield from other_chamber_lines(report.summary.current, report.run)
    if report.breaches:
        shown = " ".join(
            breach_sentences(report.summary.instance, report.breaches[:_BREACHES_SHOWN])
        )
        yield f"The current plan breaks the run's rules. {shown}"
    if len(report.breaches) > _BREACHES_SHOWN:
        yield f"The view v_breaches lists all {format_count(len(report.breaches))} of its breaches."


def _on_allocations(report: Report) -> Iterator[str]:
    leading = {a.region: a.quota for a in report.archives if a.is_leading}
    others = [
        f"{plan.region} {plan.quota}"
        for plan in (report.lowest.regions if report.lowest and report.lowest.national else ())
        if leading.get(str(plan.region)) != plan.quota
    ]
    if others:
        yield (
            "Several ways of sharing districts and seats among the regions tie on MAL. Gains and"
            " trade-offs by region follow the leading one; the national plan with the lowest MAL"
            f" has {listed(others)} instead."
        )


def _on_g(report: Report) -> Iterator[str]:
    today = {plan.region: plan for plan in report.current.regions} if report.current else {}
    drawn = [group.plans[0] for group in report.best_plans]
    drawn += report.lowest.regions if report.lowest else []
    changed = dict.fromkeys(
        f"{plan.region} ({today[plan.region].districts} now, {plan.districts} here)"
        for plan in drawn
        if plan.region in today and today[plan.region].districts != plan.districts
    )
    if changed:
        yield (
            f"{G.name} grows with the number of districts, so it cannot be compared fairly where"
            f" that number differs: {listed(list(changed))}."
        )
