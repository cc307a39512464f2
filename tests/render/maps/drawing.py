"""Plans and outlines to draw, and what was drawn."""

import json
from dataclasses import replace

from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.colours import colour_districts
from mcpen.render.maps.panels import Panel

SYSTEMS = ["truecolor", "256", "standard", None]


def plan_by(units, label_of):
    groups = {}
    for unit in units:
        groups.setdefault(str(label_of(unit)), set()).add(unit.id)
    return Plan(tuple(District(label, frozenset(ids), 1) for label, ids in groups.items()))


def blocks(instance, side):
    """A grid cut into square districts."""
    return plan_by(instance.units, lambda u: f"{int(u.id[:3]) // side}x{int(u.id[3:]) // side}")


def square(west, south, side):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[west + x * side, south + y * side] for x, y in corners]


def polygon(*rings):
    return json.dumps({"type": "Polygon", "coordinates": rings})


def squares(instance):
    """An atlas of a grid, with square outlines on the equator."""
    outlines = {
        u.id: polygon(square(int(u.id[3:]) / 10, int(u.id[:3]) / 10, 0.1)) for u in instance.units
    }
    return Atlas(instance, outlines)


def renamed(instance, names):
    units = [replace(unit, name=name) for unit, name in zip(instance.units, names, strict=True)]
    return Instance.of(instance.name, units, instance.borders)


def draw(terminal_map, view, instance, plan, system="truecolor", **more):
    return terminal_map.draw_panels(
        [Panel(0, view, "")], plan, colour_districts(instance, plan), colour_system=system, **more
    )


def text_of(lines):
    return ["".join(segment.text for segment in line) for line in lines]


def cells_of(lines):
    """Rows of (character, style), where no character is wide."""
    return [[(c, segment.style) for segment in line for c in segment.text] for line in lines]
