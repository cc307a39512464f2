"""The criteria that Chile's known values leave out, against arithmetic done by hand."""

import pytest

from mcpen.model.scoring import Scorer
from tests.worked_example import VALUES, worked_example


@pytest.mark.parametrize("column", VALUES)
def test_a_region_has_the_value_worked_out_by_hand(column):
    instance, plan = worked_example()
    assert Scorer(instance, 6).score(plan)[column] == pytest.approx(VALUES[column], rel=1e-12)


@pytest.mark.parametrize(
    ("column", "times"), [("polsby_popper", 1), ("splits", 2), ("moved", 2), ("minority", 2)]
)
def test_two_like_regions_double_a_sum_and_leave_a_worst_case_alone(column, times):
    instance, plan = worked_example(regions="RS")
    value = Scorer(instance, 12).score(plan)[column]
    assert value == pytest.approx(times * VALUES[column], rel=1e-12)
