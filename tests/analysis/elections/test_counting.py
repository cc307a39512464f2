"""Each rule against its definition, in fractions."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcpen.analysis.elections.counting import count_seats, gallagher
from mcpen.model.voting import COUNTING_RULES, ElectoralSystem

tallies = st.lists(st.integers(0, 12) | st.integers(0, 10**9), min_size=1, max_size=7)
sizes = st.integers(1, 15)


def count(votes, seats, rule, **thresholds):
    national = np.array(thresholds.pop("national", votes))
    system = ElectoralSystem(rule, **thresholds)
    return count_seats(np.array([votes]), np.array([seats]), system, national)[0].tolist()


def by_definition(votes, seats, rule):
    lists, won = [at for at, tally in enumerate(votes) if tally], [0] * len(votes)
    if rule == "hare":
        quotas = {at: Fraction(votes[at] * seats, sum(votes)) for at in lists}
        claims = [(quotas[at] - n, at) for at in lists for n in range(seats)]
        claims = [(min(claim, 1), at) for claim, at in claims]
    else:
        step = {"dhondt": 1, "sainte-lague": 2, "block": 0}[rule]
        claims = [(Fraction(votes[at], 1 + step * n), at) for at in lists for n in range(seats)]
    for _, at in sorted(claims, key=lambda c: (-c[0], -votes[c[1]], c[1]))[:seats]:
        won[at] += 1
    return won


@pytest.mark.parametrize("rule", COUNTING_RULES)
@given(st.lists(st.tuples(st.lists(st.integers(0, 9), min_size=4, max_size=4), sizes), min_size=1))
def test_many_districts_with_many_ties(rule, districts):
    votes, seats = (np.array(column) for column in zip(*districts, strict=True))
    won = count_seats(votes, seats, ElectoralSystem(rule), votes.sum(axis=0)).tolist()
    assert won == [by_definition(*district, rule) for district in districts]


@pytest.mark.parametrize("rule", COUNTING_RULES)
@given(tallies, sizes)
def test_all_seats_are_filled_and_more_votes_never_win_fewer(rule, votes, seats):
    won = count(votes, seats, rule)
    assert won == by_definition(votes, seats, rule)
    assert sum(won) == (seats if any(votes) else 0)
    assert all(
        won[a] >= won[b] for a in range(len(won)) for b in range(len(won)) if votes[a] > votes[b]
    )
    assert count([3 * tally for tally in votes], seats, rule) == won


@given(tallies.filter(any), sizes)
def test_hare_stays_within_the_quota_and_dhondt_above_its_floor(votes, seats):
    quotas = [Fraction(tally * seats, sum(votes)) for tally in votes]
    assert all(abs(n - q) < 1 for n, q in zip(count(votes, seats, "hare"), quotas, strict=True))
    assert all(n > q - 1 for n, q in zip(count(votes, seats, "dhondt"), quotas, strict=True))


@pytest.mark.parametrize("rule", ["dhondt", "sainte-lague"])
@given(tallies, sizes)
def test_a_further_seat_takes_none_away(rule, votes, seats):
    assert all(map(int.__le__, count(votes, seats, rule), count(votes, seats + 1, rule)))


@pytest.mark.parametrize("rule", COUNTING_RULES)
@given(tallies, sizes, st.integers(0, 100))
def test_a_threshold_is_the_same_as_striking_lists_out(rule, votes, seats, percent):
    left = [tally if 100 * tally >= percent * sum(votes) else 0 for tally in votes]
    expected = by_definition(left if any(left) else votes, seats, rule)
    assert count(votes, seats, rule, threshold=percent) == expected


def test_a_list_with_exactly_the_threshold_passes():
    assert count([9_930, 70], 200, "hare", threshold=0.7) == [199, 1]
    assert count([9_931, 69], 200, "hare", threshold=0.7) == [200, 0]


def test_a_national_threshold_looks_beyond_the_district():
    assert count([10, 90], 3, "dhondt", national_threshold=5, national=[960, 40]) == [3, 0]


def test_gallagher():
    assert gallagher(np.array([60, 40]), np.array([1, 0])) == pytest.approx(40)
    assert gallagher(np.array([50, 30, 20]), np.array([5, 3, 2])) == 0
