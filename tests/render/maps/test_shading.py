import pytest
from rich.cells import cell_len

from mcpen.analysis.details import DistrictDetails
from mcpen.render.maps import shading
from mcpen.render.maps.colours import colour_districts
from mcpen.render.maps.legend import legend_lines
from mcpen.render.maps.terminal_map import TerminalMap
from tests.instances import grid
from tests.render.maps.drawing import SYSTEMS, blocks, cells_of, draw, plan_by, squares, text_of

INSTANCE = grid(4, 8)
HALVES = blocks(INSTANCE, 4)
LEFT, RIGHT = HALVES.labels


def drawn(system, shades):
    terminal_map = TerminalMap.of_plan(squares(INSTANCE), HALVES)
    view = terminal_map.home(41, 10)
    return cells_of(draw(terminal_map, view, INSTANCE, HALVES, system, shading=shades))


def meanings(shades, *unit_ids):
    return [shades.shades[shades.of_unit[unit_id]].meaning for unit_id in unit_ids]


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_line_parts_districts_of_one_shade(system):
    rows = drawn(system, shading.by_change(HALVES, HALVES))
    assert all(any("⠀" < glyph <= "⣿" for glyph, _ in row[19:22]) for row in rows[1:-1])


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_map_shows_the_shades_as_the_legend_does(system):
    shades = shading.by_leading_list(HALVES, {LEFT: "Blue", RIGHT: "Red"}, ["Red", "Small", "Blue"])
    row, (legend,) = drawn(system, shades)[1], legend_lines(shades, 60, 1, system)
    red, blue = legend[2], legend[4]
    assert "Red" in red.text and "Blue" in blue.text
    (left, left_style), (right, right_style) = row[7], row[33]
    if system:
        assert left_style.bgcolor == blue.style.bgcolor != red.style.bgcolor == right_style.bgcolor
    else:
        assert (blue.text, red.text) == (f"[{left}]Blue", f"[{right}]Red") and left != right


@pytest.mark.parametrize(
    ("seats", "deviations", "expected"),
    [
        (5, (12, -3), ["≥+0.5", "≤-0.1"]),
        (5, (1.9, -11), ["~0", "≤-0.5"]),
        (1, (2, -6), ["≥+0.01", "≤-0.05"]),
    ],
)
def test_gaps_are_counted_in_seats(seats, deviations, expected):
    districts = [
        DistrictDetails(1, "all", seats, 1, 0, 1, "", label, deviation)
        for label, deviation in zip(HALVES.labels, deviations, strict=True)
    ]
    assert meanings(shading.by_gap(HALVES, districts), "000000", "000007") == expected


def test_classes_of_change_and_of_what_is_settled():
    swapped = shading.by_change(HALVES.relabelled([RIGHT, "N1"]), HALVES)
    assert meanings(swapped, "000000", "000007") == ["moves", "to a new district"]
    settled = shading.by_settledness({"a": 1, "b": 0.999, "c": 0.5, "d": 0})
    assert meanings(settled, *"abcd") == ["100%", "≥90%", "≥50%", "<50%"]


@pytest.mark.parametrize("columns", [20, 38, 200])
def test_a_legend_of_many_lists_keeps_to_its_space(columns):
    names = [f"区 list\x1b with a long name {n}" for n in range(12)]
    leaders = dict(zip([LEFT, RIGHT, *"abcdefghij"], names, strict=True))
    lines = text_of(legend_lines(shading.by_leading_list(HALVES, leaders, names), columns, 2, None))
    assert len(lines) <= 2 and all(cell_len(x) <= columns and "\x1b" not in x for x in lines)
    assert "[d]" in lines[-1] if columns == 200 else lines[-1].endswith("…")


@pytest.mark.parametrize("rows", [9, 20])
def test_an_inset_is_framed_without_colour(atlas, rows):
    instance = atlas.instance
    plan = plan_by(instance.regions["Metropolitana"], lambda unit: unit.subdivision)
    terminal_map = TerminalMap.of_plan(atlas, plan)
    _, inset = panels = terminal_map.panels(80, rows)
    colours = colour_districts(instance, plan)
    lines = text_of(terminal_map.draw_panels(panels, plan, colours, colour_system=None))
    assert all(line[inset.column_offset] in "┌│└" and line[-1] in "┐│┘" for line in lines)
    assert ("Around Santiago" in lines[0]) == (rows == 20)
