from dataclasses import replace

import pytest

from mcpen.model.instance import Instance
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.geometry import ring_area
from mcpen.render.maps.unit_arrays import UnitArrays
from tests.instances import grid
from tests.render.maps.drawing import polygon, square


def test_remote_islands_do_not_shrink_the_frame(atlas):
    ids = [unit.id for unit in atlas.instance.regions["Valparaíso"]]
    assert max(UnitArrays(atlas, ids).frame.width, UnitArrays(atlas, ids).frame.height) < 250_000
    names = {atlas.instance.by_id[i].name for i in UnitArrays(atlas, atlas.instance.by_id).remote}
    assert names == {"Isla de Pascua", "Juan Fernández", "Antártica"}


def test_a_far_centroid_is_remote_despite_its_sea_link():
    plain = grid(6, 6)
    far = replace(plain.units[0], x=-3e6)
    atlas = Atlas(Instance.of("isles", [far, *plain.units[1:]], plain.borders), {})
    assert UnitArrays(atlas, plain.by_id).remote == [far.id]
    assert atlas.point(far.id) == (far.x, far.y)
    assert atlas.rings(far.id) == []


def test_areas_are_true_from_end_to_end_of_chile(atlas):
    for unit in atlas.instance.units:
        if unit.name in ("Arica", "Santiago", "Laguna Blanca"):
            assert sum(map(ring_area, atlas.rings(unit.id))) == pytest.approx(unit.area, rel=0.07)


def test_the_180th_meridian_does_not_split_a_map():
    outlines = {"000000": polygon(square(179, 60, 1)), "000001": polygon(square(-180, 60, 1))}
    frame = UnitArrays(Atlas(grid(1, 2), outlines), outlines).frame
    assert frame.width == pytest.approx(111_000, rel=0.03)
    assert frame.height == pytest.approx(111_000, rel=0.03)


def test_the_point_of_a_unit_is_not_in_its_hole():
    atlas = Atlas(grid(1, 1), {"000000": polygon(square(0, 0, 3), square(1, 1, 1))})
    _, hole = atlas.parts("000000")
    assert not hole.west <= atlas.point("000000")[0] <= hole.east
