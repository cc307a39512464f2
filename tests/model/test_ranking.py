"""The tie-break and the two-criterion front."""

from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mcpen.model.criteria import D, G
from mcpen.model.fronts import two_criterion_front
from mcpen.model.ranking import best_plan


def plan(fingerprint, *values):
    scores = dict(zip(("mal", "mal_max", "d", "g", "t"), values, strict=True))
    return SimpleNamespace(fingerprint=fingerprint, scores=scores)


def test_goals_come_first_then_the_papers_criteria_then_the_fingerprint():
    plans = [
        plan("a", 2, 1, 5, 7, 9),
        plan("b", 1, 2, 5, 8, 9),
        plan("c", 1, 1, 6, 8, 1),
        plan("e", 1, 1, 6, 8, 2),
        plan("d", 1, 1, 6, 8, 2),
    ]
    assert [best_plan(plans, *goals).fingerprint for goals in [(), (D,), (D, G)]] == list("dba")


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), min_size=1))
def test_the_front_has_one_row_for_each_unbeaten_pair(rows):
    pairs = {row[:2] for row in rows}
    unbeaten = [
        p for p in pairs if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in pairs)
    ]
    expected = [min(row for row in rows if row[:2] == pair) for pair in sorted(unbeaten)]
    assert [rows[at] for at in two_criterion_front(np.array(rows, float))] == expected
