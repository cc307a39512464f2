import pytest

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.rules import RegionQuota, Rules, check_allocation, check_rules
from tests.instances import grid


@pytest.mark.parametrize(
    ("rules", "arithmetic"),
    [
        (Rules(28, 155, 3, 5), "28 districts of at most 5 seats hold 140, not 155"),
        (Rules(28, 155, 6, 8), "28 districts of at least 6 seats need 168, not 155"),
        (Rules(14, 100, 3, 8), "15 regions need at least 15 districts, not 14"),
        (Rules(400, 400, 1, 1), "346 units make at most 346 districts, not 400"),
    ],
)
def test_impossible_rules_are_refused_with_the_arithmetic(chile, rules, arithmetic):
    with pytest.raises(NoAnswerError, match=arithmetic):
        check_rules(chile.instance, rules)


def test_seats_default_to_one_a_district():
    assert Rules.of(4) == Rules(4, 4, 1, 1)
    assert Rules.of(4, seats=10) == Rules(4, 10, 1, 7)


@pytest.mark.parametrize(
    ("allocation", "error", "message"),
    [
        ({"R0": RegionQuota(3, 8)}, InputError, "leaves out R1"),
        (
            {"R0": RegionQuota(1, 5), "R1": RegionQuota(2, 3)},
            NoAnswerError,
            "in R0, 1 district of at most 4 seats holds 4",
        ),
        (
            {"R0": RegionQuota(1, 4), "R1": RegionQuota(1, 4)},
            NoAnswerError,
            "adds up to 2 districts and 8 seats",
        ),
        (
            {"R0": RegionQuota(5, 5), "R1": RegionQuota(1, 3)},
            NoAnswerError,
            "4 units, too few for 5",
        ),
    ],
)
def test_an_impossible_allocation_is_refused(allocation, error, message):
    with pytest.raises(error, match=message):
        check_allocation(grid(4, 2, regions=2), Rules(3, 8, 1, 4), allocation)
