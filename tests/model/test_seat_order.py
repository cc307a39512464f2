from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.model.seat_order import SeatOrder, SeatRanges, Tie
from tests.instances import inversions


@settings(max_examples=150)
@given(
    st.lists(st.integers(0, 5), min_size=4, max_size=4),
    st.lists(st.sampled_from(list(product([1, 2, 3], repeat=4))), min_size=1, max_size=25),
    st.integers(1, 4),
    st.booleans(),
)
def test_branch_and_bound_finds_what_sorting_does(people, vectors, count, only_fewest):
    ties = [Tie((rank,), seats, rank) for rank, seats in enumerate(vectors)]

    def best_within(ranges):
        return [t for t in ties if all(map(ranges.allows, range(4), t.seats))][:count]

    ranked = sorted((inversions(people, tie.seats), tie.item) for tie in ties)[:count]
    expected = [item for level, item in ranked if level == ranked[0][0] or not only_fewest]
    whole = SeatRanges((1,) * 4, (3,) * 4)
    assert SeatOrder(people).first(whole, best_within, count, only_fewest=only_fewest) == expected
