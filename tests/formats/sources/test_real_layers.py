"""Outlines as GIS offices really publish them."""

import gzip
import json
import zipfile

import pyproj
import pytest
import shapely

from mcpen.errors import InputError
from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.layers import (
    WARD_BORDERS,
    WARDS,
    cell,
    feature,
    grid_borders,
    squares,
    wards,
    write_features,
    write_layer,
)
from tests.formats.wards import write_folder

GEOD = pyproj.Geod(ellps="WGS84")
POLISH = ["Łęgi", "Świątki", "Żółków", "Dąbrówka", "Kępa", "Miłosław", "Łódź", "Śrem", "Gąski"]
JAPANESE = ["北町", "南町", "東町", "西町", "中町", "山田", "川口", "大野", "本町"]
RUSSIAN = ["Северный", "Южный", "Заречье", "Луговое", "Озёрки", "Лесной", "Горки", "Дубки", "Ям"]
SPANISH = ["Ñuñoa", "Maipú", "Peñalolén", "Conchalí", "Renca", "Macul", "Buin", "Paine", "Lampa"]


@pytest.fixture
def read(tmp_path):
    def read_features(features, **columns):
        return read_instance(write_features(tmp_path / "map.geojson", features), Columns(**columns))

    return read_features


def reshaped(at, points):
    features = wards()
    features[at]["geometry"] = feature(shapely.Polygon(points))["geometry"]
    return features


def birch_short_of_elm(degrees):
    top = [(12.04, 45.02), (12.0395, 45.02 - degrees), (12.0205, 45.02 - degrees), (12.02, 45.02)]
    return reshaped(1, [(12.02, 45), (12.04, 45), *top])


def test_a_thin_enclosed_gap_is_a_border(read):
    source = read(birch_short_of_elm(0.0004))
    assert source.instance.borders == WARD_BORDERS
    true = GEOD.inv(12.02, 45.02, 12.04, 45.02)[2]
    assert source.instance.lengths["102", "105"] == pytest.approx(true, rel=0.05)
    assert "Birch (102) and Elm (105), 4" in " ".join(source.notes)


def test_a_lake_is_no_border(read):
    source = read(birch_short_of_elm(0.005))
    assert set(WARD_BORDERS) - set(source.instance.borders) == {("102", "105")}


def test_a_gap_that_opens_to_the_outside_is_named(read):
    points = [(12, 45), (12.02, 45), (12.02, 45.02), (12.0195, 45.0196), (12, 45.0196)]
    source = read(reshaped(0, points))
    assert set(WARD_BORDERS) - set(source.instance.borders) == {("101", "104")}
    assert "Alder (101) and Dogwood (104)" in source.notes[-1]
    assert source.notes[-1].endswith("101,104")


def test_a_hole_at_a_corner_joins_no_diagonal(tmp_path):
    hole = shapely.Point(10.1, 45.1).buffer(0.004)
    path = write_layer(tmp_path / "map.gpkg", [square - hole for square in squares()])
    assert read_instance(path, Columns()).instance.borders == grid_borders()


@pytest.mark.parametrize("side", [10, 1000])
@pytest.mark.parametrize(("unit", "metres"), [("Foot", 0.3048), ("Meter", 1)])
def test_a_local_system_is_converted_to_metres(tmp_path, side, unit, metres):
    path = write_layer(tmp_path / "map.shp", squares(side, 0, 0))
    path.with_suffix(".prj").write_text(
        f'LOCAL_CS["Town",LOCAL_DATUM["T",0],UNIT["{unit}",{metres}]]'
    )
    first = read_instance(path, Columns()).instance.units[0]
    width = side * metres
    assert (first.x, first.area, first.perimeter) == pytest.approx(
        (width / 2, width**2, 4 * width), abs=0.001
    )


@pytest.mark.parametrize(
    ("names", "encoding", "cpg", "driver", "flag"),
    [
        (JAPANESE, "cp932", None, 0, None),
        (JAPANESE, "cp932", "SJIS", 0, None),
        (JAPANESE, "cp932", None, 19, None),
        (POLISH, "cp1250", None, 87, None),
        (POLISH, "cp1250", "ANSI 1250", 87, None),
        (POLISH, "iso8859-2", "88592", 0, None),
        (POLISH, "cp852", None, 100, None),
        (POLISH, "cp852", "1252", 0, "cp852"),
        (POLISH, "utf-8", "1252", 87, None),
        (RUSSIAN, "cp1251", "UTF-8", 0, None),
        (RUSSIAN, "cp866", "866", 0, None),
        (SPANISH, "cp1252", "System", 87, None),
    ],
)
def test_a_tables_encoding_is_found(tmp_path, names, encoding, cpg, driver, flag):
    marks = [f"name{n}".ljust(30, "x") for n in range(9)]
    path = write_layer(tmp_path / "map.shp", squares(), NAME=marks)
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    for mark, name in zip(marks, names, strict=True):
        table = table.replace(mark.encode(), name.encode(encoding).ljust(30))
    table[29] = driver
    path.with_suffix(".dbf").write_bytes(table)
    path.with_suffix(".cpg").unlink()
    if cpg:
        path.with_suffix(".cpg").write_text(f"{cpg}\r\n")
    assert [u.name for u in read_instance(path, Columns(encoding=flag)).instance.units] == names


def test_names_as_windows_and_macos_give_them(tmp_path):
    plain = read_instance(write_layer(tmp_path / "map.shp", squares()), Columns()).instance
    write_layer(tmp_path / "towns.shp", [shapely.Point(10, 45)])
    folder = tmp_path / "new! {maps} 100%"
    folder.mkdir()
    names = {"shp": "map.SHP", "shx": "MAP.Shx", "dbf": "Map.DBF", "prj": "MAP.PRJ"}
    with zipfile.ZipFile(folder / "map.ZIP", "w") as archive:
        for ending, name in names.items():
            content = (tmp_path / f"map.{ending}").read_bytes()
            (folder / name).write_bytes(content)
            archive.writestr(f"Año 2020!\\GIS\\{name}", content)
            archive.writestr(f"__MACOSX/GIS/._{name}", b"junk")
            archive.write(tmp_path / f"towns.{ending}", f"towns.{ending}")
    write_layer(tmp_path / "map.gpkg", squares()).rename(folder / "map.gpkg")
    text = write_layer(tmp_path / "map.geojson", squares()).read_bytes()
    (folder / "map.geojson.gz").write_bytes(gzip.compress(text))
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        archive.writestr("v06/map.geojson", text)
        archive.writestr("v06/graph.json", "{}")
    for name in ("map.SHP", "map.ZIP", "map.gpkg", "map.geojson.gz", "../map.zip"):
        assert read_instance(folder / name, Columns()).instance == plain, name


def test_a_fault_inside_a_zip_names_the_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        archive.writestr("map.geojson", "{")
    with pytest.raises(InputError, match=r"map\.zip is not valid JSON"):
        read_instance(tmp_path / "map.zip", Columns())


def test_nested_properties_are_columns(read):
    features = wards(datasets=[{"CENS": {"Total": 2 * n}} for n in WARDS.values()])
    assert read(features, population="datasets.CENS.Total").instance.population == 13_600


def test_only_an_empty_feature_without_people_is_left_out(read):
    nowhere = feature(None, code="999", name="No fixed address", population=0)
    blank = {"type": "Feature", "properties": None, "geometry": None}
    source = read([nowhere, *wards(), blank])
    assert source.instance == read(wards()).instance
    assert "No fixed address (999), feature 8." in source.notes[0]
    with pytest.raises(InputError, match="feature 7: code '999' has no outline"):
        read([*wards(), feature(None, code="999", population=5)])


@pytest.mark.parametrize(("people", "total"), [(1200, 1200), (0, 1200), (None, 1200), (30, 1230)])
def test_a_unit_may_be_in_several_features(read, people, total):
    source = read([*wards(), feature(cell(0, 2), code="101", name="Alder", population=people)])
    alder = source.instance.units[0]
    assert (len(source.instance.units), alder.population) == (6, total)
    area = sum(GEOD.geometry_area_perimeter(cell(0, row))[0] for row in (0, 2))
    assert alder.area == pytest.approx(area, rel=1e-6)
    assert source.instance.lengths["101", "104"] == pytest.approx(2 * 1576, abs=3)


def test_different_units_with_one_id_are_not_merged(read):
    with pytest.raises(InputError, match="feature 7: code '101' is a duplicate of feature 1"):
        read([*wards(), feature(cell(0, 2), code="101", name="Gum", population=1200)])


def test_topojson_gives_the_same_instance(read, tmp_path):
    def unit(properties, *arcs):
        return {"type": "Polygon", "arcs": [arcs], "properties": properties}

    alder, birch = (ward["properties"] for ward in wards()[:2])
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.02, 0.02], "translate": [12, 45]},
        "arcs": [
            [[1, 0], [0, 1]],
            [[1, 1], [-1, 0], [0, -1], [1, 0]],
            [[1, 0], [1, 0], [0, 1], [-1, 0]],
        ],
        "objects": {
            "county": unit({}, 1, 2),
            "wards": {"geometries": [unit(alder, 0, 1), unit(birch, 2, -1)]},
        },
    }
    (tmp_path / "map.topojson").write_text(json.dumps(topology))
    found = read_instance(tmp_path / "map.topojson", Columns()).instance
    plain = read(wards()[:2]).instance
    assert (found.map_digest, found.lengths) == (plain.map_digest, plain.lengths)


def test_an_arcgis_query_gives_the_same_map(read, tmp_path):
    features = [
        {"attributes": f["properties"], "geometry": {"rings": f["geometry"]["coordinates"]}}
        for f in wards()
    ]
    document = {"spatialReference": {"wkid": 4326}, "features": features}
    (tmp_path / "query.json").write_text(json.dumps(document))
    found = read_instance(tmp_path / "query.json", Columns()).instance
    assert found.map_digest == read(wards()).instance.map_digest


def test_todays_plan_and_the_votes_may_be_columns(read):
    features = wards(CD=["01", "01", "02", "01", "02", "ZZ"], D=[1, 2, 3, 4, 5, 6], R=[9] * 6)
    source = read(features, current="cd", lists="D,R")
    assert source.proposals["current"].units == {"01": {"101", "102", "104"}, "02": {"103", "105"}}
    votes = source.votes([])
    assert (votes.lists, votes.counts["103"]) == (("D", "R"), (3, 9))
    with pytest.raises(InputError, match="--current 'CDD' is neither a file nor a column; did you"):
        read(features, current="CDD")


def test_a_folders_outlines_may_be_in_parts_or_empty(tmp_path):
    parts = [feature(cell(0, 0), id="101"), feature(cell(0, 2), id="101")]
    write_features(
        tmp_path / "outlines.geojson", [*parts, feature(shapely.MultiPolygon(), id="102")]
    )
    alder, birch, *_ = read_instance(write_folder(tmp_path), Columns()).instance.units
    area = sum(GEOD.geometry_area_perimeter(cell(0, row))[0] for row in (0, 2))
    assert (alder.area, birch.area) == (pytest.approx(area, rel=1e-6), None)


def test_merging_adds_up_counts_but_not_codes(read):
    parts = [
        feature(cell(at, 0), WARD_ID=code, pop=100 + at, CD=2, COUNTYFP=13, Red=10)
        for at, code in enumerate([1101, 1102, 1103, 1104, 1105, 1105])
    ]
    source = read(parts)
    assert source.instance.by_id["1105"].population == 104 + 105
    merged = {column.name: column.cells[-1] for column in source.draft.table.columns}
    assert (merged["CD"], merged["COUNTYFP"], merged["Red"]) == ("2", "13", "20")
