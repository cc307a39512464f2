import json

import pyproj
import pytest
import shapely

from mcpen.errors import InputError
from mcpen.formats.geo.ellipsoid import polygon_area
from mcpen.formats.sources.instance import Columns, read_instance

DEGREE_SQUARE_AT_EQUATOR = 12_308_463_894


def square(west, south, side=1):
    east, north = west + side, south + side
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(unit_id, ring):
    return {"properties": {"id": unit_id}, "geometry": {"type": "Polygon", "coordinates": [ring]}}


def read(folder, features):
    (folder / "outlines.geojson").write_text(json.dumps({"features": features}))
    return read_instance(folder, Columns()).instance


def test_a_hemisphere_has_half_the_area_of_the_ellipsoid():
    quarters = [polygon_area([square(west, 0, side=90)]) for west in (-180, -90, 0, 90)]
    assert sum(quarters) == pytest.approx(510_065_621.724e6 / 2)


def test_area_ignores_winding_and_the_date_line_and_subtracts_holes():
    across = [[179.5, 0], [-179.5, 0], [-179.5, 1], [179.5, 1]]
    assert polygon_area([across[::-1]]) == pytest.approx(DEGREE_SQUARE_AT_EQUATOR)
    holed = polygon_area([square(0, 0), square(0.25, 0.25, side=0.5)])
    assert holed == pytest.approx(0.75 * DEGREE_SQUARE_AT_EQUATOR, rel=1e-4)


def test_outlines_join_their_units(folder):
    first, second, *_ = read(folder, [feature(1101, square(0, 0))]).units
    assert first.outline == '{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,1],[0,0]]]}'
    assert first.area == pytest.approx(DEGREE_SQUARE_AT_EQUATOR)
    assert (second.outline, second.area) == (None, None)


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ([feature("9", square(0, 0))], "feature 1: id '9' is unknown"),
        ([feature("01101", square(0, 0))] * 2, "feature 2: id '01101' is a duplicate"),
        ([feature("01101", square(397351, 7950643))], "not a longitude and a latitude"),
        ([feature("01101", [])], "three points"),
        ([feature(None, square(0, 0))], "id is missing"),
        ([{"id": "01101", "geometry": {"type": "Point"}}], "not a Polygon"),
        (None, "not a GeoJSON FeatureCollection"),
    ],
)
def test_bad_outlines_are_refused(folder, features, message):
    with pytest.raises(InputError, match=message):
        read(folder, features)


def test_chiles_districts_measure_as_their_unions_do(chile):
    instance, geod = chile.instance, pyproj.Geod(ellps="WGS84")
    errors = []
    for ids in chile.proposals["current"].units.values():
        units = [unit for unit in map(instance.by_id.get, ids) if unit.outline]
        union = shapely.union_all([shapely.from_geojson(unit.outline) for unit in units])
        inner = sum(length for pair, length in instance.lengths.items() if set(pair) <= ids)
        perimeter = sum(unit.perimeter for unit in units) - 2 * inner
        errors.append(abs(perimeter / geod.geometry_length(union.boundary) - 1))
    # A few communes have outlines that touch although no border is listed.
    assert sorted(errors)[-4] < 1e-6 and max(errors) < 0.05
    assert instance.by_id["12202"].perimeter is None


@pytest.mark.parametrize(
    "second",
    [square(1.0001, 0), [[1, 0], [2, 0], [2, 1], [1, 1], [1, 0.5]]],
    ids=["a sliver", "an extra point"],
)
def test_outlines_that_do_not_line_up_give_no_perimeters(folder, second):
    instance = read(folder, [feature(1101, square(0, 0)), feature(1102, second)])
    assert (instance.units[0].perimeter, instance.lengths) == (None, {})
    assert "mcpen import" in read_instance(folder, Columns()).notes[0]


def test_given_lengths_must_fit_their_perimeters(folder):
    units = "id,population,x,y,area_m2,perimeter_m\nu,1,0,0,1,4\nv,1,1,0,1,4\n"
    (folder / "units.csv").write_text(units)
    (folder / "adjacency.csv").write_text("a,b,length_m\nu,v,1\nv,u,1\n")
    assert read_instance(folder, Columns()).instance.lengths == {("u", "v"): 1}
    for rows, message in [("u,v,1000", "less than its borders"), ("u,v,1\nv,u,2", "disagrees")]:
        (folder / "adjacency.csv").write_text(f"a,b,length_m\n{rows}\n")
        with pytest.raises(InputError, match=message):
            read_instance(folder, Columns())
