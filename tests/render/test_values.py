"""Values as people read them."""

from mcpen.model.criteria import MAL, D, T
from mcpen.render.values import format_bound


def test_a_bound_is_rounded_to_the_side_where_it_still_holds():
    assert format_bound(D, 1999.9, is_lower=True) == "1,999"
    assert format_bound(T, 1999.1, is_lower=False) == "2,000"
    assert format_bound(MAL, 3.2817859, is_lower=True) == "3.281785"
    assert format_bound(MAL, 0.3, is_lower=True) == "0.300000"
