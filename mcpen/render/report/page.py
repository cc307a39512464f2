"""A report as one web page that needs no other file, no network and no script."""

from collections.abc import Mapping
from functools import partial
from itertools import chain, count
from string import ascii_uppercase
from typing import NamedTuple

from jinja2 import Environment

from mcpen.analysis.report.best_plans import BestPlans, Gain
from mcpen.analysis.report.contents import Report
from mcpen.analysis.report.maps import ReportMaps
from mcpen.analysis.report.picks import ReportedPick
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.render.report import context, fronts, tables
from mcpen.render.report.gallery import Gallery, MapFigure
from mcpen.render.web.environment import page_environment
from mcpen.support.text import counted

# These limit the points behind the fronts, and so the size of the page.
_MAX_PLOT_POINTS, _MAX_PAGE_POINTS = 1_200, 50_000


class RegionSection(NamedTuple):
    """One region's maps and plots."""

    group: BestPlans
    maps: list[MapFigure]
    plots: list[fronts.FrontPlot]
    sampled: int
    """How many plans are drawn behind the fronts."""
    picks: dict[str, ReportedPick]
    """Under the marks that stand for them in the plots."""


def render_page(report: Report, maps: ReportMaps) -> str:
    """Write the report as HTML, with the run's picks, maps and plots."""
    gallery, region = Gallery(maps), report.scope.region if report.scope else None
    marks = chain(ascii_uppercase, map(str, count(len(ascii_uppercase) + 1)))
    picks = dict(zip(marks, maps.picks, strict=False))
    sections = _region_sections(report, gallery, picks)
    pick_maps = [(mark, pick, gallery.of_pick(pick, region)) for mark, pick in picks.items()]
    measured = [criterion for criterion in PAPER_CRITERIA if criterion in report.run.scored]
    template = _environment().get_template("report.html")
    return template.render(
        report=report,
        criteria=list(dict.fromkeys([*measured, *report.run.criteria])),
        sections=sections,
        picks=pick_maps,
        gallery=gallery,
        details=partial(tables.detail_tables, maps),
    )


def _region_sections(
    report: Report, gallery: Gallery, picks: Mapping[str, ReportedPick]
) -> list[RegionSection]:
    groups = [group for group in report.best_plans if group.archive]
    pairs = fronts.pairs(report.run.criteria)
    limit = min(_MAX_PLOT_POINTS, _MAX_PAGE_POINTS // max(1, len(groups) * len(pairs)))
    sections = []
    for group in groups:
        marked = {mark: pick for mark, pick in picks.items() if group.region in pick.parts}
        parts = {mark: pick.parts[str(group.region)] for mark, pick in marked.items()}
        cloud = fronts.sample(group.plans, limit)
        plots = [fronts.plot(pair, group.plans, cloud, group.current, parts) for pair in pairs]
        sections.append(RegionSection(group, gallery.of_region(group), plots, len(cloud), marked))
    return sections


def _environment() -> Environment:
    environment = page_environment("mcpen.render.report")
    environment.globals |= {"context": context, "fronts": fronts, "tables": tables, "Gain": Gain}
    environment.filters["counted"] = counted
    return environment
