from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from mcpen.model.rules import Rules
from mcpen.model.seats import Nation, apportion


@given(st.lists(st.integers(0, 40), min_size=1, max_size=4), st.integers(1, 60), st.data())
def test_the_seat_rule_minimises_the_total_and_the_largest_gap_together(people, elsewhere, data):
    seats = data.draw(st.integers(2 * len(people), 5 * len(people)))
    nation = Nation(sum(people) + elsewhere, seats + 3)

    def gaps(seating):
        return [abs(nation.gap(*district)) for district in zip(people, seating, strict=True)]

    seatings = [s for s in product(range(2, 6), repeat=len(people)) if sum(s) == seats]
    given_seats = tuple(apportion(people, seats, nation, Rules(0, 0, 2, 5)))
    assert given_seats in seatings
    assert sum(gaps(given_seats)) == min(sum(gaps(s)) for s in seatings)
    assert max(gaps(given_seats)) == min(max(gaps(s)) for s in seatings)


def test_a_tied_seat_goes_to_the_lower_number():
    assert apportion([10, 10, 10], 5, Nation(30, 5), Rules(3, 5, 1, 3)) == [2, 2, 1]
