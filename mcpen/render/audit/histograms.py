"""Histograms in characters. The plan's place is marked by shape, so that no colour is needed."""

from mcpen.analysis.audit.distribution import MAX_BINS, Histogram
from mcpen.analysis.audit.findings import Placement
from mcpen.render.audit.figures import format_measure

_BARS, _EMPTY = "▁▂▃▄▅▆▇█", "·"
_WIDEST_SPARK_BIN, _WIDEST_BIN = 3, 9


def sparkline(histogram: Histogram) -> str:
    """Draw a histogram on one line, with brackets round the plan's bin or beyond an end."""
    width = min(_WIDEST_SPARK_BIN, MAX_BINS // len(histogram.bins))
    cells = [(_BARS[n - 1] if n else _EMPTY) * width for n in _heights(histogram, len(_BARS))]
    if histogram.marked < 0:
        return "[]…" + "".join(cells)
    if histogram.marked == len(cells):
        return "".join(cells) + "…[]"
    cells[histogram.marked] = f"[{cells[histogram.marked]}]"
    return "".join(cells)


def histogram_lines(placement: Placement, width: int, height: int) -> list[str]:
    """Draw a histogram within so many columns and lines, over an axis and the plan's mark."""
    histogram, measure = placement.histogram, placement.measure
    each = max(1, min(_WIDEST_BIN, width // len(histogram.bins)))
    span, bar = each * len(histogram.bins), max(1, each - 1)
    rows = max(1, height - 2)
    heights = _heights(histogram, rows * len(_BARS))
    lines = [
        "".join((_cell(n - row * len(_BARS)) * bar).ljust(each) for n in heights)
        for row in reversed(range(rows))
    ]
    mark = f"the plan, {format_measure(measure, placement.value)}"
    return [*lines, _axis(placement, each), _pointer(histogram, mark, each, span, width)]


def _heights(histogram: Histogram, tallest: int) -> list[int]:
    """Scale the bins to whole steps. One that holds anything has at least one."""
    most = max(each.share for each in histogram.bins)
    return [max(1, round(tallest * b.share / most)) if b.share else 0 for b in histogram.bins]


def _cell(steps: int) -> str:
    return _BARS[min(steps, len(_BARS)) - 1] if steps > 0 else " "


def _axis(placement: Placement, each: int) -> str:
    """Write where each bin starts, under as many as there is room for."""
    line = ""
    for at, (low, _, _) in enumerate(placement.histogram.bins):
        label = format_measure(placement.measure, low)
        fits = at * each + len(label) <= each * len(placement.histogram.bins)
        if not line or (fits and at * each > len(line) + (0 if len(label) < each else 1)):
            line = line.ljust(at * each) + label
    return line


def _pointer(histogram: Histogram, mark: str, each: int, span: int, width: int) -> str:
    if histogram.marked < 0:
        return f"◀ {mark}, is below these"
    if histogram.marked == len(histogram.bins):
        return f"{mark}, is above these ▶".rjust(span)
    column = histogram.marked * each + max(0, each - 2) // 2
    if column + len(mark) + 2 <= width:
        return " " * column + f"▲ {mark}"
    return f"{mark} ▲".rjust(column + 1)
