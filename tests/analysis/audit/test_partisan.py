import numpy as np
import pytest

from mcpen.analysis.audit import partisan
from mcpen.analysis.elections.counting import gallagher


def indices(first, second):
    first, second = np.array([first]), np.array([second])
    wasted = partisan.net_wasted_halves(first, second)
    shares = np.sort(partisan.vote_shares(first, second))
    gap = partisan.efficiency_gap(wasted, int((first + second).sum()))
    return gap[0], partisan.mean_median(shares)[0], partisan.partisan_bias(shares)[0]


def test_a_packed_list_loses_on_every_index():
    # It wastes 25 + 25 + 40 + 40 + 45 = 175 of 500 votes, and the other 25 + 25 + 10 + 10 + 5.
    # Its mean share is 55 and its median 45. Five points lower, it holds two seats of five.
    packed = [75, 75, 40, 40, 45]
    other = [100 - votes for votes in packed]
    assert indices(packed, other) == (-20, -10, -10)
    assert indices(other, packed) == (20, 10, 10)


def test_with_unequal_turnout_they_are_those_of_gerrychain():
    turnout = np.arange(1, 11)
    first = np.array([70, 70, 70, 54, 54, 54, 54, 54, 35, 35]) * turnout
    assert indices(first, 100 * turnout - first) == pytest.approx((17.09090909090909, -1, -20))


def test_level_and_empty_districts():
    assert indices([50, 0], [50, 0]) == (50, 0, 0)  # The first list wins the tie.
    assert indices([1] * 7, [2] * 7)[2] == 0
    assert indices([1, 2, 3], [6, 5, 4])[1:] == indices([1, 3, 5], [10, 8, 6])[1:] == (0, 0)


def test_gallagher_s_index_is_that_of_simulate_and_keeps_ties():
    votes, seats = np.array([3, 3, 3, 1]), np.array([[4, 2, 1, 0], [1, 4, 2, 0], [0, 0, 0, 0]])
    found = partisan.gallagher_indices(votes, seats.astype(float))
    assert found.tolist() == pytest.approx([gallagher(votes, row) for row in seats])
    assert found[0] == found[1]
    assert partisan.gallagher_indices(np.array([60, 40]), np.array([[1.0, 0.0]])) == [40]


@pytest.mark.parametrize(
    ("votes", "main"),
    [([20, 30, 50], (1, 2)), ([21, 30, 49], None), ([9, 0], None), ([9], None), ([1, 9], (0, 1))],
)
def test_two_main_lists_need_most_of_the_votes(votes, main):
    assert partisan.main_lists(np.array(votes)) == main
