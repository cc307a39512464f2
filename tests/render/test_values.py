"""Values as people read them."""

from mcpen.model.criteria import MAL, D, T
from mcpen.render.values import format_bound, shorten_numbers


def test_long_numbers_in_a_message_are_cut_but_not_those_that_the_user_typed():
    message = "None passes `MAL < 0.123456789`. The lowest is 3.2817851460579943. Or 1.25e-07, 0.5."
    assert shorten_numbers(message) == (
        "None passes `MAL < 0.123456789`. The lowest is 3.281785… Or 1.25e-07, 0.5."
    )


def test_a_bound_is_rounded_to_the_side_where_it_still_holds():
    assert format_bound(D, 1999.9, is_lower=True) == "1,999"
    assert format_bound(T, 1999.1, is_lower=False) == "2,000"
    assert format_bound(MAL, 3.2817859, is_lower=True) == "3.281785"
    assert format_bound(MAL, 0.3, is_lower=True) == "0.300000"
