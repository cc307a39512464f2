"""A report as one web page that needs no other file, no network and no script."""

from collections.abc import Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from mcpen.analysis.report.best_plans import BestPlans, Gain
from mcpen.analysis.report.findings import Report
from mcpen.analysis.report.picks import ReportedPick, find_picks
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.render.report import context, fronts
from mcpen.render.report import tables as sheets
from mcpen.render.report.gallery import Gallery, Map
from mcpen.store.database import Database
from mcpen.support.text import counted, printable

# Background points: the most in one plot, and on the whole page.
_CLOUD, _ALL_CLOUDS = 1_200, 50_000


class Chapter(NamedTuple):
    """One region's figures."""

    contest: BestPlans
    maps: list[Map]
    plots: list[fronts.Plot]
    sampled: int
    picks: list[ReportedPick]


def render_page(database: Database, report: Report) -> str:
    gallery, picks = Gallery(database, report.run), find_picks(database, report)
    chapters = _chapters(report, gallery, picks)
    only = report.scope.region if report.scope else None
    pick_maps = [(pick, gallery.of_pick(pick, only)) for pick in picks]
    template = _environment().get_template("page.html")
    return template.render(
        report=report,
        criteria=list(dict.fromkeys([*PAPER_CRITERIA, *report.run.criteria])),
        chapters=chapters,
        picks=pick_maps,
        gallery=gallery,
        keys={unit.id: f"u{at}" for at, unit in enumerate(gallery.instance.units)},
    )


def _chapters(report: Report, gallery: Gallery, picks: Sequence[ReportedPick]) -> list[Chapter]:
    contests = [contest for contest in report.contests if contest.archive]
    pairs = fronts.pairs(report.run.criteria)
    most = min(_CLOUD, _ALL_CLOUDS // max(1, len(contests) * len(pairs)))
    chapters = []
    for contest in contests:
        own = [pick for pick in picks if contest.region in pick.parts]
        marks = {pick.mark: pick.parts[str(contest.region)] for pick in own}
        cloud = fronts.sample(contest.plans, most)
        plots = [fronts.plot(pair, contest.plans, cloud, contest.current, marks) for pair in pairs]
        chapters.append(Chapter(contest, gallery.of_region(contest), plots, len(cloud), own))
    return chapters


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.globals |= {"context": context, "fronts": fronts, "sheets": sheets, "Gain": Gain}
    environment.filters["counted"] = counted
    return environment
