"""The criteria that Chile's known values leave out, against arithmetic done by hand."""

import pytest

from mcpen.errors import InputError
from mcpen.model.criteria import CRITERIA, find_criterion
from mcpen.model.plan import Plan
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


def test_the_range_runs_from_one_regions_lowest_district_to_anothers_highest():
    instance, plan = worked_example(regions="RS")
    # 2,400 people and 12 seats make 200 a seat. Each region's districts have 600, 400 and 200.
    seats = {"Rabcf": 2, "Rde": 2, "Rghi": 1, "Sabcf": 3, "Sde": 2, "Sghi": 2}
    plan = Plan(
        tuple(district._replace(seats=seats[district.label]) for district in plan.districts)
    )
    columns = "deviation_low", "deviation_high", "deviation_range", "deviation"

    def values(region):
        return [Scorer(instance, 12).score(plan, region)[column] for column in columns]

    assert values("R") == [0, 50, 50, 50]  # 300, 200 and 200 people a seat
    assert values("S") == [-50, 0, 50, 50]  # 200, 200 and 100
    assert values(None) == [-50, 50, 100, 50]


def test_every_criterion_has_a_short_name():
    assert all(0 < len(criterion.short_name) <= 9 for criterion in CRITERIA)


def test_a_term_is_refused_as_what_it_is():
    with pytest.raises(InputError, match="deviation_range is worked out from"):
        find_criterion("deviation_high")
