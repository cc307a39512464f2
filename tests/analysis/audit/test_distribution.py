import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcpen.analysis.audit.distribution import MAX_BINS, Distribution, convolved, highest

WEIGHTED = st.lists(st.tuples(st.integers(-60, 60), st.integers(1, 9)), min_size=1, max_size=4)


def distribution(pairs):
    return Distribution.of(*np.array(pairs, float).T)


@given(st.lists(WEIGHTED, min_size=1, max_size=3))
def test_sums_and_worst_cases_match_every_combination(regions):
    parts = list(map(distribution, regions))
    for combine, found in ((sum, convolved(parts)), (max, highest(parts))):
        due = Counter()
        for choice in product(*regions):
            due[combine(value for value, _ in choice)] += math.prod(w for _, w in choice)
        assert found.outcomes.tolist() == sorted(due)
        assert found.probabilities * due.total() == pytest.approx([due[k] for k in sorted(due)])


def test_a_sum_with_too_many_outcomes_is_not_attempted():
    assert convolved([Distribution.of(np.arange(2000.0))] * 2) is None


def test_percentiles_are_values_that_occur():
    found = Distribution.of(np.arange(1.0, 101))
    assert (found.quantile(0.05), found.quantile(0.95)) == (5, 95)
    assert found.shares(10) == pytest.approx((0.09, 0.01, 0.9))
    assert found.shares(0) == (0, 0, 1)


@given(WEIGHTED, st.integers(-300, 300), st.booleans())
def test_a_histogram_holds_every_plan_and_marks_the_right_bin(pairs, value, whole):
    bins, marked = distribution(pairs).histogram(value, whole)
    assert len(bins) <= MAX_BINS
    assert sum(each.share for each in bins) == pytest.approx(1)
    if marked < 0:
        assert value < bins[0].low
    elif marked == len(bins):
        assert value > max(outcome for outcome, _ in pairs)
    else:
        assert bins[marked].low <= value <= bins[marked].high + 1e-9
