"""What a reader must know to weigh the figures: how the run was made, and its caveats."""

from collections.abc import Iterator

from mcpen.analysis.report.findings import Report
from mcpen.model.criteria import MAL, G
from mcpen.model.settings import solve_command
from mcpen.store.records import Run
from mcpen.support.text import listed

_COLUMN_KEYS = ("id_column", "population", "x", "y", "region_column")


def facts(report: Report) -> dict[str, str]:
    run = report.run
    named = [f"{role}={column}" for role, column in columns(run).items() if column]
    return {
        "Run": f"{run.run_id}, {run.status}; started {run.started_at} UTC",
        "Data": f"{run.instance}, {run.population:,} people; SHA-256 {run.instance_digest[:16]}",
        "Rules": f"{run.rules}{'; no regions' if run.settings['no_regions'] else ''}",
        "Criteria": ", ".join(criterion.name for criterion in run.criteria),
        "Columns": ", ".join(named),
        "Method": f"{run.method}, seed {run.seed}, effort {run.settings['effort']:g}",
        "Versions": run.versions,
    }


def columns(run: Run) -> dict[str, str | None]:
    """The column of the data that played each role."""
    return {key.removesuffix("_column"): run.settings[key] for key in _COLUMN_KEYS}


def command(run: Run) -> str:
    return solve_command(run.source, run.settings)


def caveats(report: Report) -> list[str]:
    topics = _on_the_run, _on_the_current_plan, _on_allocations, _on_g
    return [caveat for topic in topics for caveat in topic(report)]


def _on_the_run(report: Report) -> Iterator[str]:
    run = report.run
    if run.status != "finished":
        yield f"The run did not finish (it is marked {run.status}), so better plans may be missing."
    if run.settings["time_limit"]:
        yield "The run searched by the clock, so a repeat will not find the very same plans."
    if run.settings["only"]:
        yield f"The run searched only {run.settings['only']}."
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
    if report.breaches:
        yield "The current plan breaks the run's rules. " + " ".join(report.breaches[:3])
    if len(report.breaches) > 3:
        yield f"The view v_breaches lists all {len(report.breaches):,} of its breaches."


def _on_allocations(report: Report) -> Iterator[str]:
    leading = {a.region: a.share for a in report.archives if a.is_leading}
    others = [
        f"{plan.region} {plan.districts}/{plan.seats}"
        for plan in (report.lowest.regions if report.lowest and report.lowest.national else ())
        if leading.get(str(plan.region)) != (plan.districts, plan.seats)
    ]
    if others:
        yield (
            "Several ways of sharing districts and seats among the regions tie on MAL. Gains and"
            " trade-offs by region follow the leading one; the national plan with the lowest MAL"
            f" has {listed(others)} instead."
        )


def _on_g(report: Report) -> Iterator[str]:
    today = {plan.region: plan for plan in report.current.regions} if report.current else {}
    drawn = [contest.plans[0] for contest in report.contests]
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
