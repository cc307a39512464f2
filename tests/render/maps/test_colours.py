import random

import pytest

from mcpen.model.plan import Plan
from mcpen.render.maps.colours import PALETTE, colour_districts, unit_colours
from tests.instances import grid
from tests.render.maps.drawing import blocks, plan_by


@pytest.mark.parametrize("name", ["current", "binominal"])
def test_neighbours_differ_whatever_came_before(atlas, reference, name):
    instance, plan, rng = atlas.instance, reference(name=name), random.Random(0)
    label_of = plan.assignment
    for _ in range(20):
        like = {unit: rng.randrange(len(PALETTE)) for unit in label_of}
        colour = unit_colours(plan, colour_districts(instance, plan, like))
        assert all(
            colour[a] != colour[b] for a, b in instance.borders if label_of[a] != label_of[b]
        )


def test_a_district_hemmed_in_by_every_colour_still_differs():
    instance = grid(2, 16)
    labels = {u.id: "long" if u.id < "001" else int(u.id[3:]) // 2 for u in instance.units}
    plan = plan_by(instance.units, lambda unit: labels[unit.id])
    like = {unit: label for unit, label in labels.items() if label != "long"}
    colours = colour_districts(instance, plan, like)
    assert colours.pop("long") not in colours.values()


def test_colours_follow_the_land_and_not_the_labels():
    instance = grid(12, 12)
    before = blocks(instance, 3)
    like = unit_colours(before, colour_districts(instance, before))
    labels = before.assignment | {"000002": before.assignment["000003"]}
    after = plan_by(instance.units[::-1], lambda unit: labels[unit.id][::-1])
    now = unit_colours(after, colour_districts(instance, after, like))
    assert {unit for unit in like if now[unit] != like[unit]} == {"000002"}


def test_the_order_of_districts_does_not_matter(atlas, reference):
    plan = reference()
    backwards = Plan(plan.districts[::-1])
    assert colour_districts(atlas.instance, plan) == colour_districts(atlas.instance, backwards)
