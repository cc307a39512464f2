"""Files of outlines, against grids whose borders are known and against pyproj's geodesics."""

import json
import math
import random
import sys
import zipfile
from dataclasses import replace

import pyproj
import pytest
import shapely

from mcpen.errors import InputError
from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.layers import grid_borders, squares, write_layer

GEOD = pyproj.Geod(ellps="WGS84")


@pytest.fixture
def read(tmp_path):
    def read_shapes(shapes, name="map.gpkg", **options):
        return read_instance(write_layer(tmp_path / name, shapes, **options), Columns())

    return read_shapes


def outer_length(instance):
    return sum(unit.perimeter for unit in instance.units) - 2 * sum(instance.lengths.values())


def test_a_grid_is_measured_on_the_ellipsoid(read):
    instance = read(squares()).instance
    assert instance.borders == grid_borders()  # So no corner counts.
    for unit, shape in zip(instance.units, squares(), strict=True):
        assert (unit.area, unit.perimeter) == pytest.approx(GEOD.geometry_area_perimeter(shape))
    assert instance.lengths["01", "02"] == pytest.approx(GEOD.inv(10.1, 45, 10.1, 45.1)[2])
    first, *_, last = instance.units
    apart = math.hypot(first.x - last.x, first.y - last.y)
    assert apart == pytest.approx(GEOD.inv(10.05, 45.05, 10.25, 45.25)[2], rel=1e-4)


def test_every_format_gives_the_same_instance(read, tmp_path):
    names = [f"Ñandú’s {n}" for n in range(9)]
    found = [read(squares(), f"map.{kind}", NAME=names) for kind in ("shp", "gpkg", "geojson")]
    (tmp_path / "map.cpg").unlink()
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        for ending in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"map.{ending}", f"inner/map.{ending}")
    found.append(read_instance(tmp_path / "map.zip", Columns()))
    assert found[0].instance.units[0].name == names[0]
    assert all(source.instance == found[0].instance for source in found)


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:32632"])
def test_a_projection_changes_no_length(read, crs):
    move = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    moved = read(shapely.transform(squares(), move, interleaved=False), "b.gpkg", crs=crs).instance
    assert moved.lengths == pytest.approx(read(squares()).instance.lengths)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_plane_is_taken_as_metres_and_not_drawn(read):
    source = read(squares(1000, 5000, 5000), "map.shp", crs=None)
    first = source.instance.units[0]
    assert (first.x, first.area, first.perimeter, first.outline) == (5500, 1e6, 4000, None)
    assert "taken as metres" in " ".join(source.notes)


@pytest.mark.parametrize("change", ["gaps", "overlaps", "jitter"])
def test_sloppy_outlines_keep_their_borders(read, change):
    rng = random.Random(1)
    shapes = {
        "gaps": lambda shape: shape.buffer(-1e-4),
        "overlaps": lambda shape: shape.buffer(1e-4, join_style="mitre"),
        "jitter": lambda shape: shapely.Polygon(
            (x + rng.uniform(-1e-4, 1e-4), y + rng.uniform(-1e-4, 1e-4))
            for x, y in shape.segmentize(0.03).exterior.coords[:-1]
        ),
    }
    source = read(list(map(shapes[change], squares())))
    assert source.instance.borders == grid_borders()
    true = GEOD.geometry_length(shapely.union_all(squares()))
    assert outer_length(source.instance) == pytest.approx(true, rel=0.01)
    assert any("gaps" in note or "overlap" in note for note in source.notes)


def test_bricks_border_each_other_without_a_common_point(read):
    bricks = [shapely.box(0, 0, 3, 1), shapely.box(1, 1, 2, 2), shapely.box(2.99, 1, 4, 2)]
    lengths = read(bricks).instance.lengths
    assert list(lengths) == [("01", "02"), ("01", "03")]
    assert lengths["01", "02"] == pytest.approx(GEOD.inv(1, 1, 2, 1)[2], rel=1e-4)


def test_bow_ties_holes_and_parts(read):
    tie = shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])
    enclave = shapely.box(1.4, 0.4, 1.6, 0.6)
    ring = shapely.box(1, 0, 2, 1).difference(enclave).union(shapely.box(5, 5, 6, 6))
    source = read([tie, ring, enclave])
    assert source.instance.borders == (("01", "02"), ("02", "03"))
    assert source.instance.lengths["02", "03"] == source.instance.units[2].perimeter
    assert "Repaired 1 invalid outline: 01." in source.notes


def test_the_antimeridian_changes_nothing(read):
    west, east = shapely.box(179.85, 0, 180, 1), shapely.box(-180, 0, -179.85, 1)
    shapes = [shapely.box(179.55, 0, 179.85, 1), shapely.MultiPolygon([west, east])]
    across = read(shapes).instance
    plain = read([shapely.box(-0.45, 0, -0.15, 1), shapely.box(-0.15, 0, 0.15, 1)], "b.gpkg")
    for one, other in zip(across.units, plain.instance.units, strict=True):
        assert (one.area, one.perimeter) == pytest.approx((other.area, other.perimeter), rel=1e-5)
    assert across.units[1].x - across.units[0].x == pytest.approx(33_395, abs=5)
    assert shapely.from_geojson(across.units[1].outline).equals(shapes[1])


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (shapely.box(10, 45, 10.2, 45.2), "feature 10: GEOID '10' overlaps '01', by 100%"),
        (shapely.Point(10, 45), "feature 10: GEOID '10' has no outline"),
        (None, "feature 10: GEOID '10' has no outline"),
        (shapely.box(4e5, 5e6, 5e5, 6e6), "do not fit 'WGS 84'"),
        (shapely.box(11, 45, 12, 46), r"(?s)2 pieces.*mcpen import.*\n10,09$"),
    ],
)
def test_bad_features_are_named(read, extra, message):
    with pytest.raises(InputError, match=message):
        read([*squares(), extra])


def test_a_layer_is_the_only_one_with_outlines_or_is_named(tmp_path):
    path = write_layer(tmp_path / "map.gpkg", shapely.centroid(squares()), layer="stations")
    write_layer(path, squares(), layer="wards")
    assert len(read_instance(path, Columns()).instance.units) == 9
    write_layer(path, squares(count=2), layer="towns")
    assert len(read_instance(path, Columns(layer="Towns")).instance.units) == 4
    with pytest.raises(InputError, match="called 'ward'; did you mean wards"):
        read_instance(path, Columns(layer="ward"))


def test_unclear_and_incomplete_files_are_refused(read, tmp_path):
    read(squares(), layer="towns")
    with pytest.raises(InputError, match="several layers of outlines: 'towns', 'wards'"):
        read(squares(), layer="wards")
    write_layer(tmp_path / "map.shp", squares()).with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"lacks its map\.dbf"):
        read_instance(tmp_path / "map.shp", Columns())
    for name in ("bad.shp", "bad.zip", "bad.gpkg"):
        (tmp_path / name).write_text("<html>Not found</html>")
        with pytest.raises(InputError, match="damaged"):
            read_instance(tmp_path / name, Columns())


def test_a_features_number_yields_to_its_code(read, tmp_path):
    plain = read(squares(), "map.geojson").instance
    collection = json.loads((tmp_path / "map.geojson").read_text())
    for number, feature in enumerate(collection["features"]):
        feature["id"] = str(number)
    (tmp_path / "map.json").write_text(json.dumps(collection), encoding="utf-16")
    assert replace(read_instance(tmp_path / "map.json", Columns()).instance, name="map") == plain


def test_a_missing_extra_is_explained(tmp_path, monkeypatch):
    path = write_layer(tmp_path / "map.shp", squares())
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r"pip install 'mcpen\[geo\]'"):
        read_instance(path, Columns())
