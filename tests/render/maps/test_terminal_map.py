import re

import pytest
from rich.cells import cell_len

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.painting import CURSOR, HATCH, SHADE, STRAY
from mcpen.render.maps.terminal import TerminalMap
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
    chart = TerminalMap.of_plan(atlas if outlined else Atlas(atlas.instance, {}), plan)
    for columns, rows in [(0, 0), (0, 3), (1, 1), (2, 9), (38, 14)]:
        home, dense = chart.home(columns, rows), chart.dense(columns, rows)
        for view in [home, dense, dense.zoomed(1e12), home.zoomed(1e-12), home.panned(999, 0)]:
            lines = draw(chart, view, atlas.instance, plan, system, marked=["13101"], cursor=(0, 0))
            assert list(map(cell_len, text_of(lines))) == [columns] * rows


def test_every_urban_commune_of_santiago_can_be_pointed_at(atlas, reference):
    chart = TerminalMap.of_plan(atlas, reference("Metropolitana"))
    view = chart.dense(38, 14)
    urban = [u.id for u in atlas.instance.regions["Metropolitana"] if u.area < 60e6]
    assert len(urban) > 25
    assert [chart.unit_at(view, *chart.cell_of(view, unit)) for unit in urban] == urban


def test_a_region_without_a_city_has_no_dense_view(atlas, reference):
    chart = TerminalMap.of_plan(atlas, reference("Valparaíso"))
    home = chart.home(78, 20)
    assert chart.dense(78, 20) == home
    assert chart.cell_of(home, "05201") is chart.cell_of(home, "13101") is None
    assert chart.unit_at(home, 0, 0) is chart.unit_at(home, -1, 99) is None


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_label_stands_once_inside_its_district(atlas, reference, system):
    plan = reference("Metropolitana")
    chart = TerminalMap.of_plan(atlas, plan)
    view = chart.dense(60, 24)
    found = [
        (label[0], plan.assignment[chart.unit_at(view, label.start(), row)])
        for row, text in enumerate(text_of(draw(chart, view, atlas.instance, plan, system)))
        for label in re.finditer("[0-9]+", text)
    ]
    assert sorted(found) == sorted((d.label, d.label) for d in plan.districts)


@pytest.mark.parametrize("system", SYSTEMS[:3])
def test_eight_districts_get_eight_colours_of_the_terminal(system):
    instance = renamed(grid(2, 4), [""] * 8)
    chart = TerminalMap(squares(instance), instance.by_id)
    view = chart.home(80, 20)
    cells = cells_of(draw(chart, view, instance, blocks(instance, 1), system))
    colours = [cells[row][column][1].bgcolor for row in (2, 12) for column in range(3, 80, 20)]
    assert len(set(colours)) == 8
    if system != "truecolor":
        assert all(colour.number < {"256": 256, "standard": 16}[system] for colour in colours)


def test_with_no_colour_a_line_parts_the_districts():
    instance = grid(8, 8)
    chart = TerminalMap(squares(instance), instance.by_id)
    lines = draw(chart, chart.home(32, 16), instance, blocks(instance, 4), None)
    assert not any(s.style.color or s.style.bgcolor for line in lines for s in line)
    assert all(text[15:17].strip() for text in text_of(lines))
    assert text_of(lines)[1][2:14].isspace()


@pytest.mark.parametrize("system", SYSTEMS)
def test_marks_the_cursor_and_left_out_units_need_no_colour(system):
    instance = grid(4, 4)
    chart = TerminalMap(squares(instance), instance.by_id)
    view, plan = chart.home(24, 12), plan_by(instance.units[:-1], lambda _: 1)
    text = text_of(draw(chart, view, instance, plan, system, marked=["000000"], cursor=(20, 9)))

    def units_under(glyphs):
        cells = [(c, r) for r in range(12) for c in range(24) if text[r][c] in glyphs]
        return {chart.unit_at(view, *cell) for cell in cells}

    assert units_under(HATCH + SHADE) == {"000000"}
    assert units_under(STRAY) == {"003003"}
    assert text[9][20] == CURSOR
    assert chart.notes(plan) == ["In no district: Cell 003003"]


def test_an_enclave_shows_through_its_hole():
    hole = square(1, 1, 1)
    outlines = {"000000": polygon(hole), "000001": polygon(square(0, 0, 3), hole)}
    chart = TerminalMap(Atlas(grid(1, 2), outlines), outlines)
    view = chart.home(18, 9)
    assert [chart.unit_at(view, column, 4) for column in (2, 9)] == ["000001", "000000"]


@pytest.mark.parametrize("system", ["truecolor", None])
def test_awkward_text_is_shown_as_text_under_any_cursor(system):
    instance = renamed(grid(2, 2), ["[/x]", "bell\x1b[31m", "東京都", "N\u0303uñoa\n"])
    plan = plan_by(instance.units, lambda u: "区" * 9 if u.id < "001" else "\x07")
    chart = TerminalMap(squares(instance), instance.by_id)
    view = chart.home(40, 20)
    text = "".join(text_of(draw(chart, view, instance, plan, system)))
    assert text.isprintable()
    for shown in ["[/x]", r"bell\x1b[31m", "東京都", r"Ñuñoa\n", "区区区区区…", r"\x07"]:
        assert shown in text
    for cursor in [(column, row) for column in range(4, 16) for row in range(20)]:
        lines = draw(chart, view, instance, plan, system, cursor=cursor)
        assert set(map(cell_len, text_of(lines))) == {40}


def test_centroids_fill_the_land_and_leave_the_sea():
    instance = grid(10, 10)
    atlas = Atlas(instance, {})
    chart = TerminalMap(atlas, instance.by_id)
    view = chart.home(120, 30)
    assert all(chart.unit_at(view, *view.cell_at(u.x, u.y)) == u.id for u in instance.units)
    assert all(chart.unit_at(view, c, r) for c in range(36, 84) for r in range(3, 27))
    assert chart.unit_at(view, 10, 15) is None


@pytest.mark.parametrize("size", [1, 30_000])
def test_centroids_with_borders_that_ignore_the_geography(size):
    instance = random_map(0, [size])
    chart = TerminalMap(Atlas(instance, {}), instance.by_id)
    view = chart.home(160, 48)
    assert chart.unit_at(view, 80, 24)
    assert len(draw(chart, view, instance, Plan(()))) == 48
