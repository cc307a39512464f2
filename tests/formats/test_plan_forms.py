"""Plans as other programs and offices give them."""

import json
import zipfile
from dataclasses import replace

import pyproj
import pytest
import shapely

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.export import plan_text
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources.instance import Columns, read_instance
from mcpen.model.instance import Instance, Unit
from mcpen.model.plan import District, Plan
from mcpen.model.plan_format import PlanFormat
from tests.formats.layers import cell, feature, wards, write_features, write_layer

ROWS = {"1": {"101", "102", "103"}, "2": {"104", "105", "106"}}
TRACTS = [f"01001000{n}00" for n in (1, 2, 3)]
COUNTY = Instance.of(
    "county", [Unit(i, i, "all", n, 0, 0) for i, n in zip(TRACTS, (10, 20, 0), strict=True)], []
)


@pytest.fixture
def town(tmp_path):
    return read_instance(write_features(tmp_path / "town.geojson", wards()), Columns()).instance


@pytest.fixture
def read(tmp_path):
    def read_text(text, instance=COUNTY, name="plan.csv"):
        (tmp_path / name).write_text(text)
        diagnostics = Diagnostics()
        units = read_proposal(tmp_path / name, instance, diagnostics).units
        return units, " ".join(diagnostics.notes)

    return read_text


@pytest.mark.parametrize("code", ["ZZ", "ZZZ", "-1", "Unassigned", "0", "999", "NA"])
def test_codes_for_no_district(read, code):
    labels = dict(zip(TRACTS, ("01", "02", code), strict=True))
    table = "GEOID|DISTRICT\n" + "".join(f"{unit}|{label}\n" for unit, label in labels.items())
    for units, notes in (read(table), read(json.dumps(labels), name="plan.json")):
        assert units == {"01": {TRACTS[0]}, "02": {TRACTS[1]}}
        assert f"'{code}' as in no district: {TRACTS[2]}, with 0 people" in notes


@pytest.mark.parametrize("labels", [("0", "1"), ("99", "98"), ("ZZ", "ZY")])
def test_such_a_code_may_be_a_true_district(read, labels):
    assert set(read(f"{TRACTS[0]},{labels[0]}\n{TRACTS[1]},{labels[1]}\n")[0]) == set(labels)


@pytest.mark.parametrize("header", ["", "BLOCKID,CD118\n"])
@pytest.mark.parametrize("spell", [str, int, "1000000US{}".format])
def test_blocks_are_gathered(read, header, spell):
    labels = {TRACTS[0]: "1 1 ZZ", TRACTS[1]: "1 2 2", TRACTS[2]: "2 2 2", "01003000100": "3 3 3"}
    rows = [
        f"{spell(f'{tract}100{n}')},{label}\n"
        for tract, blocks in labels.items()
        for n, label in enumerate(blocks.split())
    ]
    units, notes = read(header + "".join(rows))
    assert units == {"1": {TRACTS[0]}, "2": {TRACTS[1], TRACTS[2]}}
    assert "splits 1 unit, of 20 people" in notes and f"{TRACTS[1]} to 2 with 67%" in notes
    assert "left out 3 rows" in notes


def test_a_split_unit_follows_its_people(read):
    rows = [f"{TRACTS[1]}100{n},{label},{people}" for n, label, people in ("01a", "12b", "22b")]
    text = "\n".join(["GEOID20,District,POP20", f"{TRACTS[0]}1000,1,10", *rows])
    assert read(text.replace(",a", ",18").replace(",b", ",1"))[0] == {"1": set(TRACTS[:2])}


@pytest.mark.parametrize(
    ("people", "district"), [("1.234 700 300", "1"), ("1.234 700.5 300", "2"), ("1.234 - 9", "1")]
)
def test_a_block_s_people_may_have_a_point_for_thousands(read, people, district):
    blocks = zip("122", people.split(), strict=True)
    rows = [f"{TRACTS[1]}100{n};{label};{count}" for n, (label, count) in enumerate(blocks)]
    units, _ = read("\n".join(["GEOID20;District;POP20", f"{TRACTS[0]}1000;1;10", *rows]))
    assert TRACTS[1] in units[district]


def test_a_pasted_plan_is_read_and_its_lookalike_labels_are_named(read, town):
    units, notes = read("```csv\nid,district\n101,Norte\n102,NORTE.\n103,a\n104,A\n```\n", town)
    assert units == {"Norte": {"101"}, "NORTE.": {"102"}, "a": {"103"}, "A": {"104"}}
    assert "read 'Norte' and 'NORTE.' as different districts" in notes


def test_a_mistyped_id_is_no_block(read, town):
    with pytest.raises(InputError, match="'1021' is unknown"):
        read("id,district\n101,1\n1021,1\n1031,1\n1041,2\n", town)
    with pytest.raises(InputError, match="'109' is unknown"):
        read("id,district,voters\n101,1,1010\n102,1,1020\n103,2,1030\n109,2,1040\n", town)
    with pytest.raises(InputError, match="by census block, but its ids do not begin"):
        read("GEOID20,District\n990010001001000,1\n990010001001001,2\n", town)


@pytest.mark.parametrize("wrap", [lambda n: n, lambda n: [n]])
def test_districtrs_json(read, town, wrap):
    assignment = {str(101 + at): wrap(at // 3) for at in range(6)} | {"107": None}
    document = {"assignment": assignment, "idColumn": {"key": "code"}}
    for whole in (document, {"plan": document}):
        assert read(json.dumps(whole), town, "plan.json")[0] == ROWS


@pytest.mark.parametrize("heading", ["district", "CD118FP", "NAME", "id", "colour"])
def test_district_outlines(tmp_path, town, heading):
    features = [feature(cell(0, row, 3), **{heading: row + 1}) for row in (0, 1)]
    assert read_proposal(write_features(tmp_path / "plan.geojson", features), town).units == ROWS


def test_districts_numbers_are_not_taken_for_units(tmp_path, town):
    numbered = replace(town, units=tuple(replace(u, id=u.id[2:]) for u in town.units), borders=())
    features = [feature(cell(0, row, 3), id=row + 1, district="AB"[row]) for row in (0, 1)]
    found = read_proposal(write_features(tmp_path / "plan.geojson", features), numbered)
    assert found.units == {"A": {"1", "2", "3"}, "B": {"4", "5", "6"}}


def test_a_zipped_projected_shapefile_that_splits_a_unit(tmp_path, town):
    west = shapely.union(cell(0, 0, 1.7), cell(0, 1))
    shapes = [west, shapely.union(cell(0, 0, 3), cell(0, 1, 3)) - west, cell(0, 5)]
    move = pyproj.Transformer.from_crs(4326, 32633, always_xy=True).transform
    moved = shapely.transform(shapes, move, interleaved=False)
    write_layer(tmp_path / "cd.shp", moved, "EPSG:32633", CD118FP=["01", "02", "ZZ"])
    with zipfile.ZipFile(tmp_path / "plan.zip", "w") as archive:
        for part in tmp_path.glob("cd.*"):
            archive.write(part, part.name)
    diagnostics = Diagnostics()
    found = read_proposal(tmp_path / "plan.zip", town, diagnostics)
    assert found.units == {"01": {"101", "102", "104"}, "02": {"103", "105", "106"}}
    assert "plan.zip splits 1 unit" in diagnostics.notes[-1]
    assert "Birch (102) to 01 with 70%" in diagnostics.notes[-1]


def test_a_table_in_a_zip(tmp_path, town):
    with zipfile.ZipFile(tmp_path / "plan.zip", "w") as archive:
        archive.writestr("README.txt", "A plan.")
        archive.writestr("plan/BEF.TXT", "GEOID|DISTRICT\n101|1\n102|x\n")
    assert read_proposal(tmp_path / "plan.zip", town).units == {"1": {"101"}, "x": {"102"}}


def test_exported_rings_are_closed_and_wound_by_the_right_hand_rule(town):
    clockwise = [[0, 0], [0, 3], [3, 3], [3, 0]]
    hole = [[1, 1], [2, 1], [2, 2], [1, 1]]
    outlines = {
        "101": json.dumps({"type": "Polygon", "coordinates": [clockwise, hole]}),
        "102": json.dumps({"type": "MultiPolygon", "coordinates": [[clockwise[::-1], hole[::-1]]]}),
    }
    plan = Plan((District("1", frozenset(outlines), 1),))
    for exported in json.loads(plan_text(plan, town, outlines, PlanFormat.GEOJSON))["features"]:
        [polygon] = shapely.get_parts(shapely.from_geojson(json.dumps(exported["geometry"])))
        assert polygon.area == 8.5
        assert polygon.exterior.is_ccw and not polygon.interiors[0].is_ccw
