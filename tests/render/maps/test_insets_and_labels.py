import math
from itertools import combinations, pairwise

import pytest

from mcpen.render.maps.inset import find_inset, inset_boxes
from mcpen.render.maps.point_labels import LabelPlacer
from mcpen.render.maps.unit_arrays import UnitArrays
from tests.instances import grid
from tests.render.maps.drawing import blocks, squares


def inside(box, x, y):
    return box.west <= x <= box.east and box.south <= y <= box.north


def test_a_map_of_equal_units_has_no_inset():
    instance = grid(12, 12)
    assert inset_boxes(UnitArrays(squares(instance), instance.by_id), 4) == []


def test_insets_of_chile_close_in_on_santiago(atlas):
    units = UnitArrays(atlas, atlas.instance.by_id)
    boxes = inset_boxes(units, 4)
    assert find_inset(units).name == "Santiago"
    assert all(inside(box, *atlas.point("13101")) for box in boxes)
    assert not inside(boxes[-1], *atlas.point("05101"))
    assert all(box.width == pytest.approx(box.height) for box in boxes)
    assert all(2 < a.width / b.width <= 6 for a, b in pairwise([units.frame.squared(), *boxes]))
    assert inset_boxes(units, 1) == boxes[-1:]


def test_labels_lie_near_the_centres_of_square_districts():
    instance = grid(8, 8)
    units = UnitArrays(squares(instance), instance.by_id)
    box = units.frame.squared()
    labels = LabelPlacer(units, box).place(blocks(instance, 4))
    quarters = {
        text: ((x - box.west) / box.width, (y - box.south) / box.height) for text, x, y in labels
    }
    centres = {"0x0": (0.25, 0.25), "0x1": (0.75, 0.25), "1x0": (0.25, 0.75), "1x1": (0.75, 0.75)}
    assert quarters == {text: pytest.approx(centre, abs=0.07) for text, centre in centres.items()}


def test_a_map_and_its_inset_label_every_district_apart(atlas, reference):
    plan = reference("Metropolitana", "binominal")
    units = UnitArrays(atlas, plan.assignment)
    whole, inset = units.frame.squared(), inset_boxes(units, 1)[0]
    outer, inner = (
        LabelPlacer(units, whole, inset).place(plan),
        LabelPlacer(units, inset).place(plan),
    )
    assert {label.text for label in outer + inner} == {d.label for d in plan.districts}
    assert all(math.dist(a[1:], b[1:]) > inset.width / 17 for a, b in combinations(inner, 2))
    margin = -whole.width / 32
    assert not any(inside(inset.grown(margin, margin), x, y) for _, x, y in outer)
