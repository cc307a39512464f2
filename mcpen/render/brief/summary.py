"""The opening of a brief: the plan's name, its main figures, and what limits the comparison."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mcpen.analysis.brief.contents import Brief, BriefPlan
from mcpen.model.criteria import DEVIATION, MAL
from mcpen.model.reference import CURRENT, MADE_BY_RUNS
from mcpen.render.brief.criteria import shown_criteria, verdict_of
from mcpen.render.brief.figures import ValueWriter, criterion_phrase, decimals_for
from mcpen.render.brief.language import Language
from mcpen.render.web.ticks import round_ticks
from mcpen.store.records import PlanKind

_SHORT_FINGERPRINT = 8
_DOT_WIDTH, _MAX_STACK = 1.3, 6
"""Dots that are nearer than so many percent of the chart are stacked, up to so many high."""


class KeyFigure(NamedTuple):
    """A figure in large type, what it means, and the same for today's plan."""

    figure: str
    meaning: str
    today: str = ""


class SpreadChart(NamedTuple):
    """Each district's people per seat against the average. Places are percent of the width."""

    rows: list[tuple[str, list[tuple[float, int]]]]
    """A caption, with each dot's place and its level in a stack."""
    ticks: list[tuple[float, str]]
    average: float


def plan_name(say: Language, brief: Brief) -> str:
    """Name the plan as its readers will know it."""
    stored = brief.stored
    if stored.kind == PlanKind.REFERENCE and stored.name in (CURRENT, *MADE_BY_RUNS):
        return say(f"name.{stored.name}")
    if name := brief.pick.name if brief.pick else stored.name:
        return say("name.given", name=name)
    return say("name.unnamed", fingerprint=stored.fingerprint[:_SHORT_FINGERPRINT])


def place_name(say: Language, brief: Brief) -> str:
    """Name the map, and the regions of a plan that is not the nation's."""
    return brief.run.instance + ("" if brief.is_national else f" · {say.listed(brief.regions)}")


def opening(say: Language, brief: Brief) -> list[str]:
    """Say what the plan does, and where it came from."""
    plan, stored = brief.plan, brief.stored
    sizes = {
        "districts": say("count.districts", n=len(plan.districts)),
        "seats": say("count.seats", n=plan.seats),
        "people": say("count.people", n=plan.people),
    }
    lines = [say("summary.size", **sizes)]
    if not brief.is_national:
        chamber = plan.scored.scorer.nation.seats
        lines.append(say("summary.part", regions=say.listed(brief.regions), n=chamber))
    if stored.kind == PlanKind.REFERENCE:
        origin = stored.name if stored.name in (CURRENT, *MADE_BY_RUNS) else "elsewhere"
    elif stored.kind == PlanKind.EDITED:
        origin = "edited"
    else:
        is_given = any(part.kind in (PlanKind.REFERENCE, PlanKind.EDITED) for part in brief.parts)
        origin = "assembled" if is_given else "searched"
    return [*lines, say(f"origin.{origin}")]


def key_figures(say: Language, brief: Brief) -> Iterator[KeyFigure]:
    """Give the inequality of representation, the range of people per seat, and who moves."""
    sides = [side for side in (brief.plan, brief.today) if side]
    is_proportional = brief.is_national and brief.run.max_seats > 1
    criterion = MAL if is_proportional else DEVIATION
    values = [side.scored.scores[criterion.column] for side in sides]
    inequality = list(map(ValueWriter(say, criterion, values), values))
    ranges = [_range_of(say, side) for side in sides]
    for (figure, *before), key in ((inequality, criterion.column), (ranges, "range")):
        today = say("summary.today", value=before[0]) if before else ""
        yield KeyFigure(figure, say(f"summary.{key}"), today)
    if brief.comparison:
        moved = brief.comparison.moved_population
        percent = 100 * moved / (brief.plan.people or 1)
        share = say("summary.share", percent=say.percent(percent, decimals_for(percent)))
        yield KeyFigure(say.number(moved), say("summary.moved", n=moved), share)


def _range_of(say: Language, plan: BriefPlan) -> str:
    ratios = [district.people_per_seat for district in plan.districts]
    low, high = say.number(min(ratios)), say.number(max(ratios))
    return low if low == high else say("format.range", low=low, high=high)


def verdicts(say: Language, brief: Brief) -> Iterator[str]:
    """Say on which criteria the plan is better than today's, and on which it is worse."""
    for verdict in ("better", "worse") if brief.today else ():
        criteria = [c for c in shown_criteria(brief) if verdict_of(brief, c) == verdict]
        if names := [criterion_phrase(say, criterion) for criterion in criteria]:
            yield say(f"summary.{verdict}", criteria=say.listed(names))


def comparison_caveats(say: Language, brief: Brief) -> Iterator[str]:
    """Say why there is no comparison with today's plan, or why it is not like for like."""
    plan, today = brief.plan, brief.today
    if not today:
        if not brief.is_current:
            yield say("caveat.today_partial" if brief.has_current else "caveat.no_today")
        return
    ours, theirs = (side.scored.scorer.nation.seats for side in (plan, today))
    if ours != theirs:
        yield say("caveat.chamber", n=ours, today=theirs)
    if not brief.is_national and plan.seats != today.seats:
        yield say("caveat.regional_seats", n=plan.seats, today=today.seats)
    if today.breaches:
        yield say("caveat.today_breaches", n=len(today.breaches))


def spread_chart(say: Language, brief: Brief) -> SpreadChart:
    """Lay out a dot for each district of today's plan and of this one."""
    sides = [(say("column.today"), brief.today), (say("column.plan"), brief.plan)]
    rows = [(caption, [d.deviation for d in side.districts]) for caption, side in sides if side]
    values = [0, *(value for _, row in rows for value in row)]
    margin = 0.06 * (max(values) - min(values) or 1)
    low, span = min(values) - margin, max(values) - min(values) + 2 * margin

    def place(value: float) -> float:
        return round(100 * (value - low) / span, 2)

    ticks, step = round_ticks(low, low + span)
    decimals = max(0, -math.floor(math.log10(step)))
    return SpreadChart(
        [(caption, _stacked(sorted(map(place, row)))) for caption, row in rows],
        [(place(t), say.percent(t, decimals, signed=True)) for t in ticks if 3 < place(t) < 97],
        place(0),
    )


def _stacked(places: list[float]) -> list[tuple[float, int]]:
    """Put each dot on the lowest level that has room, or else on that with the most."""
    last, dots = [-math.inf] * _MAX_STACK, []
    for place in places:
        free = (level for level, other in enumerate(last) if place - other >= _DOT_WIDTH)
        level = next(free, last.index(min(last)))
        last[level] = place
        dots.append((place, level))
    return dots
