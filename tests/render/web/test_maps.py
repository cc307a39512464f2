"""The maps of web pages: districts as one shape each, or in pixels."""

import re
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mcpen.model.plan import District, Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.web import svg_map
from mcpen.render.web.svg_paths import dissolved, sides_of
from mcpen.render.web.svg_plan import PageMaps, map_marks
from tests.instances import grid


@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4))))
def test_dissolved_squares_cover_what_they_did_and_keep_only_their_outer_sides(cells):
    squares = [[(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)] for x, y in cells]
    rings = list(dissolved(side for square in squares for side in sides_of(square)))
    sides = [side for ring in rings for side in sides_of(ring)]
    upright = [a for a, b in sides if a[0] == b[0]]
    inside = {
        (x, y)
        for x in range(5)
        for y in range(5)
        if sum(left <= x and low == y for left, low in upright) % 2
    }
    assert inside == cells and all(ring[0] == ring[-1] for ring in rings)
    assert max(Counter(sides).values(), default=1) == 1


def test_each_unit_has_its_districts_colour_where_its_shape_would_be(monkeypatch):
    instance = grid(9, 14)
    atlas = Atlas(instance, {})
    label_of = {unit.id: str(at // 5 % 3) for at, unit in enumerate(instance.units)}
    units = {label: frozenset(u for u in label_of if label_of[u] == label) for label in "012"}
    plan = Plan(tuple(District(label, members, 1) for label, members in units.items()))
    shapes = svg_map.SvgMap(atlas, "R0")
    monkeypatch.setattr(svg_map, "_MAX_DOTS", 0)
    drawing = PageMaps(atlas).draw("R0", plan)
    colours = {district.label: district.colour for district in drawing.districts}

    picture = np.full((drawing.pixels, drawing.pixels), "", object)
    for colour, path in drawing.strokes[0]:
        for x, y, length in np.array(re.findall(r"M(\d+) (\d+)\.5h(\d+)", path), int):
            picture[y, x : x + length] = colour
    assert picture[0, 0] == "" and len(shapes.points) == len(label_of)
    assert len(set(colours.values())) == 3
    for unit, point in shapes.points.items():
        x, y = (int(at * drawing.pixels / shapes.views[0].width) for at in point)
        assert picture[y, x] == colours[label_of[unit]]
    # Districts are told apart by a line, and not by colour alone.
    for a, b in ((picture[1:], picture[:-1]), (picture[:, 1:], picture[:, :-1])):
        assert ((a == b) | (a == "currentColor") | (b == "currentColor")).all()


def test_numbers_stand_for_labels_that_are_too_long_for_a_map():
    assert map_marks(["7", "N13a"]) == {"7": "7", "N13a": "N13a"}
    assert map_marks(["Cork East", "N1"]) == {"Cork East": "1", "N1": "2"}
