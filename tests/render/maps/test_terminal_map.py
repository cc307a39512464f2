import re

import pytest
from rich.cells import cell_len

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.painting import CURSOR, HATCH, SHADE, UNASSIGNED
from mcpen.render.maps.terminal_map import TerminalMap
from tests.instances import grid, random_map
from tests.render.maps.drawing import (
    SYSTEMS,
    blocks,
    cells_of,
    draw,
    plan_by,
    polygon,
    renamed,
    square,
    squares,
    text_of,
)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("outlined", [True, False])
def test_rows_are_exact_at_any_size_and_zoom(atlas, reference, system, outlined):
    plan = reference(name="binominal")
    terminal_map = TerminalMap.of_plan(atlas if outlined else Atlas(atlas.instance, {}), plan)
    for columns, rows in [(0, 0), (0, 3), (1, 1), (2, 9), (38, 14)]:
        home, dense = terminal_map.home(columns, rows), terminal_map.dense(columns, rows)
        for view in [home, dense, dense.zoomed(1e12), home.zoomed(1e-12), home.panned(999, 0)]:
            lines = draw(
                terminal_map, view, atlas.instance, plan, system, marked=["13101"], cursor=(0, 0)
            )
            assert list(map(cell_len, text_of(lines))) == [columns] * rows


def test_every_urban_commune_of_santiago_can_be_pointed_at(atlas, reference):
    terminal_map = TerminalMap.of_plan(atlas, reference("Metropolitana"))
    view = terminal_map.dense(38, 14)
    urban = [u.id for u in atlas.instance.regions["Metropolitana"] if u.area < 60e6]
    assert len(urban) > 25
    assert [
        terminal_map.unit_at(view, *terminal_map.cell_of(view, unit)) for unit in urban
    ] == urban


def test_a_region_without_a_city_has_no_dense_view(atlas, reference):
    terminal_map = TerminalMap.of_plan(atlas, reference("Valparaíso"))
    home = terminal_map.home(78, 20)
    assert terminal_map.dense(78, 20) == home
    assert terminal_map.cell_of(home, "05201") is terminal_map.cell_of(home, "13101") is None
    assert terminal_map.unit_at(home, 0, 0) is terminal_map.unit_at(home, -1, 99) is None


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_label_stands_once_inside_its_district(atlas, reference, system):
    plan = reference("Metropolitana")
    terminal_map = TerminalMap.of_plan(atlas, plan)
    view = terminal_map.dense(60, 24)
    found = [
        (label[0], plan.assignment[terminal_map.unit_at(view, label.start(), row)])
        for row, text in enumerate(text_of(draw(terminal_map, view, atlas.instance, plan, system)))
        for label in re.finditer("[0-9]+", text)
    ]
    assert sorted(found) == sorted((d.label, d.label) for d in plan.districts)


@pytest.mark.parametrize("system", SYSTEMS[:3])
def test_eight_districts_get_eight_colours_of_the_terminal(system):
    instance = renamed(grid(2, 4), [""] * 8)
    terminal_map = TerminalMap(squares(instance), instance.by_id)
    view = terminal_map.home(80, 20)
    cells = cells_of(draw(terminal_map, view, instance, blocks(instance, 1), system))
    colours = [cells[row][column][1].bgcolor for row in (2, 12) for column in range(3, 80, 20)]
    assert len(set(colours)) == 8
    if system != "truecolor":
        assert all(colour.number < {"256": 256, "standard": 16}[system] for colour in colours)


def test_with_no_colour_a_line_parts_the_districts():
    instance = grid(8, 8)
    terminal_map = TerminalMap(squares(instance), instance.by_id)
    lines = draw(terminal_map, terminal_map.home(32, 16), instance, blocks(instance, 4), None)
    assert not any(s.style.color or s.style.bgcolor for line in lines for s in line)
    assert all(text[15:17].strip() for text in text_of(lines))
    assert text_of(lines)[1][2:14].isspace()


@pytest.mark.parametrize("system", SYSTEMS)
def test_marks_the_cursor_and_left_out_units_need_no_colour(system):
    instance = grid(4, 4)
    terminal_map = TerminalMap(squares(instance), instance.by_id)
    view, plan = terminal_map.home(24, 12), plan_by(instance.units[:-1], lambda _: 1)
    text = text_of(
        draw(terminal_map, view, instance, plan, system, marked=["000000"], cursor=(20, 9))
    )

    def units_under(glyphs):
        cells = [(c, r) for r in range(12) for c in range(24) if text[r][c] in glyphs]
        return {terminal_map.unit_at(view, *cell) for cell in cells}

    assert units_under(HATCH + SHADE) == {"000000"}
    assert units_under(UNASSIGNED) == {"003003"}
    assert text[9][20] == CURSOR
    assert terminal_map.notes(plan) == ["In no district: Cell 003003"]


def test_an_enclave_shows_through_its_hole():
    hole = square(1, 1, 1)
    outlines = {"000000": polygon(hole), "000001": polygon(square(0, 0, 3), hole)}
    terminal_map = TerminalMap(Atlas(grid(1, 2), outlines), outlines)
    view = terminal_map.home(18, 9)
    assert [terminal_map.unit_at(view, column, 4) for column in (2, 9)] == ["000001", "000000"]


@pytest.mark.parametrize("system", ["truecolor", None])
def test_awkward_text_is_shown_as_text_under_any_cursor(system):
    instance = renamed(grid(2, 2), ["[/x]", "bell\x1b[31m", "東京都", "N\u0303uñoa\n"])
    plan = plan_by(instance.units, lambda u: "区" * 9 if u.id < "001" else "\x07")
    terminal_map = TerminalMap(squares(instance), instance.by_id)
    view = terminal_map.home(40, 20)
    text = "".join(text_of(draw(terminal_map, view, instance, plan, system)))
    assert text.isprintable()
    for shown in ["[/x]", r"bell\x1b[31m", "東京都", r"Ñuñoa\n", "区区区区区…", r"\x07"]:
        assert shown in text
    for cursor in [(column, row) for column in range(4, 16) for row in range(20)]:
        lines = draw(terminal_map, view, instance, plan, system, cursor=cursor)
        assert set(map(cell_len, text_of(lines))) == {40}


def test_centroids_fill_the_land_and_leave_the_sea():
    instance = grid(10, 10)
    atlas = Atlas(instance, {})
    terminal_map = TerminalMap(atlas, instance.by_id)
    view = terminal_map.home(120, 30)
    assert all(terminal_map.unit_at(view, *view.cell_at(u.x, u.y)) == u.id for u in instance.units)
    assert all(terminal_map.unit_at(view, c, r) for c in range(36, 84) for r in range(3, 27))
    assert terminal_map.unit_at(view, 10, 15) is None


@pytest.mark.parametrize("size", [1, 30_000])
def test_centroids_with_borders_that_ignore_the_geography(size):
    instance = random_map(0, [size])
    terminal_map = TerminalMap(Atlas(instance, {}), instance.by_id)
    view = terminal_map.home(160, 48)
    assert terminal_map.unit_at(view, 80, 24)
    assert len(draw(terminal_map, view, instance, Plan(()))) == 48
