"""Districts' names on a map that has no room for them."""

import numpy as np
import pytest

from mcpen.render.maps.labels import Anchors, place_labels

NAMES = ["Dublin Bay North", "Cork East", "Cavan East", "Kerry", "Ward 12", "10001"]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (12, ["DBN", "CoEa", "CaEa", "Ker", "W12", "10001"]),
        (64, ["Dublin Bay …", *NAMES[1:]]),
    ],
)
def test_names_are_abbreviated_distinctly_only_where_they_would_not_fit(columns, expected):
    grid = np.arange(len(NAMES)).repeat(columns).reshape(-1, columns)
    placed = place_labels(NAMES, Anchors(grid, len(NAMES)), np.zeros(grid.size, bool), (" ", " "))
    assert ["".join(placed[at].glyphs).strip() for at in range(len(NAMES))] == expected
