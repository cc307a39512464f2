from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.model.matching import most_staying


@settings(max_examples=300)
@given(st.integers(1, 5), st.integers(1, 5), st.sampled_from([3, 10**7, 10**10]), st.randoms())
def test_the_most_people_stay_however_many_there_are(rows, columns, most, rng):
    overlaps = [
        {str(column): rng.randint(0, most) for column in range(columns) if rng.random() < 0.7}
        for _ in range(rows)
    ]
    assert most_staying(overlaps) == max(
        sum(overlap.get(str(column), 0) for overlap, column in zip(overlaps, order, strict=True))
        for order in permutations(range(max(rows, columns)), rows)
    )
