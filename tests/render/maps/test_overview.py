import io
import re
from itertools import pairwise

import pytest
from rich.cells import cell_len
from rich.console import Console

from mcpen.model.plan import Plan
from mcpen.render.maps.overview import overview
from mcpen.render.maps.terminal_map import TerminalMap
from mcpen.render.maps.unit_arrays import UnitArrays


def printed(atlas, plan, columns, rows):
    console = Console(file=io.StringIO(), width=500)
    console.print(overview(atlas, plan, columns, rows, None))
    return console.file.getvalue()


@pytest.mark.parametrize("region", [None, "Metropolitana", "Valparaíso"])
@pytest.mark.parametrize(("columns", "rows"), [(1, 1), (9, 2), (38, 14), (78, 20), (200, 50)])
def test_the_overview_keeps_to_its_space(atlas, reference, region, columns, rows):
    lines = printed(atlas, reference(region), columns, rows).splitlines()
    assert len(lines) <= rows
    assert all(cell_len(line) <= columns for line in lines)


def test_strips_show_all_of_chile_much_closer(atlas, reference):
    terminal_map = TerminalMap.of_plan(atlas, reference())
    *strips, city = panels = terminal_map.panels(78, 20)
    assert city.caption == "Around Santiago"
    assert all(strip.view.scale < terminal_map.home(78, 20).scale / 2 for strip in strips)
    assert all(a.column_offset + a.view.columns < b.column_offset for a, b in pairwise(panels))
    units = atlas.instance.by_id
    lost = [
        unit
        for unit in sorted(units)
        if not any(terminal_map.cell_of(s.view, unit) for s in strips)
    ]
    assert lost == UnitArrays(atlas, units).remote


def test_every_district_of_the_nation_is_labelled(atlas, reference):
    picture, notes = printed(atlas, reference(), 100, 40).split("Off the map: ")
    assert set(re.findall("[0-9]+", picture)) == {str(number) for number in range(1, 29)}
    assert notes == "Juan Fernández (7), Isla de Pascua (7), Antártica (28)\n"


def test_an_empty_plan_draws_nothing(atlas):
    assert not printed(atlas, Plan(()), 40, 10).strip()
