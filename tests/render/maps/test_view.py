from mcpen.render.maps.geometry import Box
from mcpen.render.maps.view import View

VIEW = View.fitting(Box(0, 0, 1000, 1000), 80, 20)


def test_a_square_is_twice_as_many_columns_as_rows():
    assert VIEW.cell_at(1, 999) == (20, 0)
    assert VIEW.cell_at(999, 1) == (59, 19)


def test_zooming_keeps_the_place_under_the_cursor():
    place = (12.5, 975)
    assert VIEW.zoomed(8, 20, 0).cell_at(*place) == (20, 0)
    assert VIEW.zoomed(8).cell_at(*place) is None


def test_panning_and_resizing_move_by_whole_cells():
    assert VIEW.panned(3, -2).cell_at(1, 999) == (17, 2)
    assert VIEW.resized(100, 30).cell_at(1, 999) == (30, 5)
