import pytest

from mcpen.analysis.audit.distribution import Bin, Histogram
from mcpen.render.audit.figures import format_rhat, format_share
from mcpen.render.audit.histograms import sparkline

BINS = tuple(Bin(n, n, share) for n, share in enumerate([1e-9, 0, 0.25, 0.5, 0.25, 0, 0]))


@pytest.mark.parametrize(
    ("marked", "line"),
    [(3, "▁▁··▄▄[██]▄▄····"), (-1, "[]…▁▁··▄▄██▄▄····"), (7, "▁▁··▄▄██▄▄····…[]")],
)
def test_a_sparkline_marks_the_plan_and_hides_no_rare_value(marked, line):
    assert sparkline(Histogram(BINS, marked)) == line


def test_rounding_never_crosses_a_limit():
    shares = [format_share(share) for share in (0, 1e-9, 0.5, 0.9999, 1)]
    assert shares == ["0%", "<0.1%", "50.0%", ">99.9%", "100%"]
    assert [format_rhat(rhat) for rhat in (1.01, 1.0101)] == ["1.010", "1.011"]
