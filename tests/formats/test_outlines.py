import json

import pytest

from mcpen.errors import InputError
from mcpen.formats.area import polygon_area
from mcpen.formats.instance import Columns, read_instance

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
        ([feature("9", square(0, 0))], "feature 1: id '9' is not in units.csv"),
        ([feature("01101", square(0, 0))] * 2, "feature 2: id '01101' is a duplicate"),
        ([feature("01101", square(397351, 7950643))], "not a longitude and a latitude"),
        ([feature("01101", [])], "three points"),
        ([feature(None, square(0, 0))], "has no id"),
        ([{"id": "01101", "geometry": {"type": "Point"}}], "not a Polygon"),
        (None, "not a GeoJSON FeatureCollection"),
    ],
)
def test_bad_outlines_are_refused(folder, features, message):
    with pytest.raises(InputError, match=message):
        read(folder, features)
