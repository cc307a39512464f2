"""Maps of very many units, drawn in pixels."""

import re

import numpy as np

from mcpen.model.plan import District, Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.colours import PALETTE
from mcpen.render.report import svg_map
from mcpen.render.report.svg_plan import draw
from tests.instances import grid


def test_each_unit_has_its_districts_colour_where_its_shape_would_be(monkeypatch):
    instance = grid(9, 14)
    atlas, colours = Atlas(instance, {}), {"0": 5, "1": 0, "2": 3}
    label_of = {unit.id: str(at // 5 % 3) for at, unit in enumerate(instance.units)}
    units = {label: frozenset(u for u in label_of if label_of[u] == label) for label in colours}
    plan = Plan(tuple(District(label, members, 1) for label, members in units.items()))
    shapes = svg_map.SvgMap(atlas, "R0")
    monkeypatch.setattr(svg_map, "_MAX_SHAPES", 0)
    drawing = draw(svg_map.SvgMap(atlas, "R0"), plan, colours)

    picture = np.full((drawing.pixels, drawing.pixels), "", object)
    for colour, path in drawing.strokes[0]:
        for x, y, length in np.array(re.findall(r"M(\d+) (\d+)\.5h(\d+)", path), int):
            picture[y, x : x + length] = colour
    assert picture[0, 0] == "" and len(shapes.points) == len(label_of)
    for unit, point in shapes.points.items():
        x, y = (int(at * drawing.pixels / shapes.views[0].side) for at in point)
        assert picture[y, x] == PALETTE[colours[label_of[unit]]]
