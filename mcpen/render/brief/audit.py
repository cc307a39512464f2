"""Where the plan falls among neutral plans, with a small histogram for each measure."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mcpen.analysis.audit.distribution import Histogram
from mcpen.analysis.audit.findings import Audit, Placement
from mcpen.analysis.audit.measures import GALLAGHER, MeasureKind
from mcpen.render.brief.figures import ValueWriter, criterion_title, decimals_for
from mcpen.render.brief.language import Language

WIDTH, HEIGHT = 120, 24
"""A histogram's size, in the units of the template's viewBox."""
_BEYOND = 10
"""The room at each end, for a plan that lies beyond every bar."""
_MAX_BAR = 14
_GROUPS = MeasureKind.CRITERION, MeasureKind.SEATS, MeasureKind.INDEX


class SmallHistogram(NamedTuple):
    """The path of the bars, and how far along the plan lies."""

    bars: str
    marker: float


class PlacementRow(NamedTuple):
    """One measure, worded."""

    title: str
    meaning: str
    value: str
    usual: str
    histogram: SmallHistogram
    shares: str
    verdict: str
    is_unusual: bool


def definition(say: Language, audit: Audit) -> Iterator[str]:
    """Say which plans the ensemble has, and how they were come by."""
    low, high = (float(pick(each.tolerance for each in audit.regions)) for pick in (min, max))
    limits = [say.percent(value, _decimals(value)) for value in (low, high)]
    if low < high:
        yield say("audit.regional_tolerances", low=limits[0], high=limits[1])
    else:
        key = "audit.regional_tolerance" if len(audit.regions) > 1 else "audit.tolerance"
        yield say(key, percent=limits[0])
    tests, regions = audit.ensemble.definition.require, audit.ensemble.definition.regions
    if tests and any(each.ceilings for each in regions):
        yield say("audit.require", tests=tests)
    yield say("audit.weights")
    if audit.ensemble.enumerated:
        yield say("audit.listed", n=audit.plans)
    elif audit.mixed:
        is_exact = all(placement.exact for placement in audit.placements)
        yield say("audit.exact") if is_exact else say("audit.sampled", n=audit.plans)
    if dominant := audit.dominant_share:
        yield say("audit.dominant", percent=_share(say, dominant))


def verdict(say: Language, audit: Audit) -> str:
    """Count the measures on which the plan is unusual, or say why there is no verdict."""
    if not audit.mixed:
        return say("audit.unmixed")
    if not audit.unusual:
        return say("audit.all_usual" if audit.judged else "audit.no_choice")
    counts: list[str] = []
    nones: list[str] = []
    for key, is_criterion in (("audit.of_criteria", True), ("audit.of_results", False)):
        if some := [p for p in audit.judged if bool(p.measure.criterion) == is_criterion]:
            unusual = sum(bool(placement.unusual) for placement in some)
            count = say(key if unusual else f"{key}_none", unusual=unusual, n=len(some))
            (counts if unusual else nones).append(count)
    # In Spanish, "none" cannot come straight after a verb that is not negated.
    return say("audit.verdict", counts=say.listed([*counts, *nones]))


def placement_groups(say: Language, audit: Audit) -> Iterator[tuple[str, list[PlacementRow]]]:
    """Group the rows under headings. A list that never wins a seat has no row."""
    for kind in _GROUPS:
        judged = (p for p in audit.of_kind(kind) if p.unusual is not None or p.is_constant)
        shown = [p for p in judged if kind is not MeasureKind.SEATS or p.value or p.mean]
        if shown:
            yield say(f"audit.group_{kind}"), [_row(say, placement) for placement in shown]


def audit_notes(say: Language, audit: Audit) -> Iterator[str]:
    """Explain the table, and say what else could make the plan look unusual."""
    yield say("audit.key")
    if any(not (p.value or p.mean) for p in audit.of_kind(MeasureKind.SEATS)):
        yield say("audit.seatless")
    if audit.election and audit.election.main_lists:
        first, second = audit.election.main_lists
        shares = audit.of_kind(MeasureKind.SHARE)
        unusual = sum(bool(placement.unusual) for placement in shares)
        yield say("audit.signs", first=first, second=second)
        yield say("audit.shares", first=first, districts=len(shares), unusual=unusual)
    if any(each.is_at_edge for each in audit.regions):
        yield say("audit.own_tolerance")
    if audit.at_bounds:
        titles = [criterion_title(say, criterion) for criterion in audit.at_bounds]
        yield say("audit.at_bounds", criteria=say.listed(titles))
    if any(each.shared_start for each in audit.regions):
        yield say("audit.shared_start")
    if audit.departures:
        yield say("audit.outside")


def _decimals(percent: float) -> int:
    return 0 if percent.is_integer() else decimals_for(percent)


def _row(say: Language, placement: Placement) -> PlacementRow:
    measure, write = placement.measure, _writer(say, placement)
    title = criterion_title(say, measure.criterion) if measure.criterion else measure.name
    meaning = ""
    if measure.kind is MeasureKind.INDEX:
        title, meaning = (say(f"index.{measure.name}.{part}") for part in ("title", "meaning"))
    low, high = write(placement.low), write(placement.high)
    side = "high" if placement.value > placement.high else "low"
    shares = {"below": placement.share_below, "above": placement.share_above}
    usual = "constant" if placement.is_constant else "within"
    standing = say(f"audit.{side if placement.unusual else usual}")
    return PlacementRow(
        title,
        meaning,
        write(placement.value),
        low if low == high else say("format.range", low=low, high=high),
        _histogram(placement.histogram),
        say("audit.position", **{key: _share(say, share) for key, share in shares.items()}),
        say("audit.borderline", standing=standing) if placement.borderline else standing,
        bool(placement.unusual),
    )


def _writer(say: Language, placement: Placement) -> Callable[[float], str]:
    measure, values = placement.measure, [placement.value, placement.low, placement.high]
    if measure.criterion:
        return ValueWriter(say, measure.criterion, values)
    if measure.is_count:
        return say.number
    return lambda value: say.number(value, 2, signed=measure != GALLAGHER)


def _share(say: Language, share: float) -> str:
    """Write a share of the plans in percent. Only none is 0%, and only all are 100%."""
    if share in (0, 1):
        return say.percent(100 * share, 0)
    edge = "<" if share < 0.001 else ">" if share > 0.999 else ""
    return edge + say.percent(min(max(100 * share, 0.1), 99.9))


def _histogram(histogram: Histogram) -> SmallHistogram:
    bins, marked = histogram
    step = min((WIDTH - 2 * _BEYOND) / len(bins), _MAX_BAR)
    left, tallest = (WIDTH - step * len(bins)) / 2, max(each.share for each in bins)
    bars = "".join(
        f"M{left + at * step + 0.4:.1f} {HEIGHT}v-{max(0.6, HEIGHT * each.share / tallest):.1f}"
        f"h{step - 0.8:.1f}V{HEIGHT}z"
        for at, each in enumerate(bins)
        if each.share
    )
    if 0 <= marked < len(bins):
        return SmallHistogram(bars, round(left + (marked + 0.5) * step, 1))
    return SmallHistogram(bars, _BEYOND / 2 if marked < 0 else WIDTH - _BEYOND / 2)
