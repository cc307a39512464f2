"""The ids of the units, and joins to them."""

import pytest

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.sources.instance import Columns, read_draft, read_instance
from tests.formats.wards import CODES, IDS, NAMES, PEOPLE, SHUFFLED, table, write_folder, write_map

COUNT = [1, 2, 3, 4, 5, 6]
RENUMBERED = [SHUFFLED.index(row) + 1 for row in range(6)]
"""What a shuffled table's row numbers are, in the map's order."""


@pytest.fixture
def join(tmp_path):
    def joined(properties, text, **choice):
        (tmp_path / "people.csv").write_text(text, encoding="utf-8")
        path = write_map(tmp_path / "map.geojson", **properties)
        with Diagnostics() as diagnostics:
            draft = read_draft(path, Columns(**choice), diagnostics, tmp_path / "people.csv")
        return {u.id: u.population for u in draft.instance.units}, " ".join(diagnostics.notes)

    return joined


@pytest.mark.parametrize("ours", ["OBJECTID", "FID", "id", "OBJECTID_1", "cartodb_id"])
@pytest.mark.parametrize("theirs", ["ObjectId", "", "Unnamed: 0", "id", "X", "seat_no"])
def test_a_join_takes_the_code_over_row_numbers(join, ours, theirs):
    text = table({theirs: RENUMBERED, "ward": CODES, "population": PEOPLE}, SHUFFLED)
    people, _ = join({ours: COUNT, "WD23CD": CODES, "WARDNAME": NAMES}, text)
    assert people == dict(zip(CODES, PEOPLE, strict=True))


@pytest.mark.parametrize(("key", "values"), [("WARDNAME", NAMES), ("ward", IDS)])
@pytest.mark.parametrize("chosen", [None, "FID"])
def test_any_shared_key_beats_row_numbers(join, key, values, chosen):
    text = table({"FID": RENUMBERED, key: values, "population": PEOPLE}, SHUFFLED)
    people, notes = join({"FID": COUNT, key: values}, text, id=chosen)
    assert list(people.values()) == PEOPLE and f"by its '{key}'" in notes


def test_a_shared_column_that_disagrees_is_refused(join):
    text = table({"code": IDS[::-1], "name": NAMES, "population": PEOPLE})
    with pytest.raises(InputError, match="name 'Fir' disagrees with the map, which has 'Alder'"):
        join({"code": IDS, "name": NAMES}, text)


def test_a_join_by_row_numbers_alone_is_doubted(join):
    people, notes = join({"FID": COUNT}, table({"FID": COUNT, "population": PEOPLE}))
    assert list(people.values()) == PEOPLE and "may only number the rows" in notes
    with pytest.raises(InputError, match="may only number the rows"):
        join({"FID": COUNT}, table({"Unnamed: 0": COUNT, "population": PEOPLE}))


@pytest.mark.parametrize(
    "labels", ['"Geography","Geographic Area Name"," !!Total:",', "id,Area,Total"]
)
@pytest.mark.parametrize("wider", ["", "0400000US99,Treeland,6800,\n0500000US98001,Oak,7,\n"])
def test_a_census_download_is_joined(join, labels, wider):
    rows = [
        f'"0500000US99{i}","{n} County, Treeland","{p}",\n'
        for i, n, p in zip(IDS, NAMES, PEOPLE, strict=True)
    ]
    text = f'\ufeff"GEO_ID","NAME","P1_001N",\n{labels}\n{wider}' + "".join(rows)
    people, notes = join({"GEOID": [f"99{i}" for i in IDS], "NAME": NAMES}, text)
    assert list(people.values()) == PEOPLE
    assert "second row of headings" in notes and ("left out 2 rows" in notes) == bool(wider)


def test_rows_outside_the_map_are_not_read(join):
    text = table({"code": IDS, "population": PEOPLE}) + "107,n/a\n107,3\n0101,9\nSource: census,\n"
    people, notes = join({"code": IDS}, text)
    assert list(people.values()) == PEOPLE and "left out 4 rows" in notes


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ({"OBJECTID": COUNT, "WARDCODE": CODES}, CODES),
        ({"OBJECTID": [3, 8, 9, 12, 40, 41], "cod_comuna": IDS}, IDS),
        ({"OBJECTID": COUNT, "electors": IDS, "WARDNAME": NAMES}, list("123456")),
        ({"id": IDS, "WARDCODE": CODES}, IDS),
        ({"id": COUNT, "postcode": CODES}, list("123456")),
        ({"Town": NAMES}, NAMES),
        ({"COUNTY": "AAABBB", "Precinct": ["Ward 1", "Ward 2", "Ward 3"] * 2}, list("123456")),
        ({"code": ["SUM", "TOTAL", *IDS[2:]]}, ["SUM", "TOTAL", *IDS[2:]]),
    ],
)
def test_the_ids_of_a_map(tmp_path, properties, expected):
    path = write_map(tmp_path / "map.geojson", TOTPOP=PEOPLE, **properties)
    units = read_instance(path, Columns()).instance.units
    assert {u.id: u.population for u in units} == dict(zip(expected, PEOPLE, strict=True))


@pytest.mark.parametrize("counter", ["id", "OBJECTID"])
def test_a_folder_takes_the_ids_that_its_borders_use(tmp_path, counter):
    write_folder(tmp_path, CODES, **{"id": None, counter: COUNT, "WD23CD": CODES})
    assert list(read_instance(tmp_path, Columns()).instance.by_id) == CODES


def test_a_unit_may_be_called_sum(tmp_path):
    write_folder(
        tmp_path, ["SUM", "Total", "C", "D", "E", "F"], population=[50, 10, 10, 10, 10, 10]
    )
    assert read_instance(tmp_path, Columns()).instance.by_id["SUM"].population == 50


@pytest.mark.parametrize(
    "row", [",Total,6800,,", "99000,Treeland,6800,402000,5001000", "100,Celkem,6800,,"]
)
def test_a_row_that_adds_up_the_units_is_left_out(tmp_path, row):
    units = write_folder(tmp_path) / "units.csv"
    units.write_text(units.read_text().replace("\n", f"\nCode,Place,People,East,North\n{row}\n", 1))
    source = read_instance(tmp_path, Columns())
    assert (source.instance.population, len(source.instance.units)) == (6800, 6)
    assert "left out row 3" in " ".join(source.notes)


@pytest.mark.parametrize("missing", ["id", "x", "y"])
def test_people_are_never_offered_as_an_id_or_a_coordinate(tmp_path, missing):
    write_folder(tmp_path, **{missing: None, "population": None, "TOTPOP": PEOPLE, "VAP": PEOPLE})
    with pytest.raises(InputError, match=f"no column '{missing}'") as error:
        read_instance(tmp_path, Columns())
    assert "TOTPOP" not in str(error.value) and "VAP" not in str(error.value)


def test_the_column_of_names_can_be_chosen(tmp_path):
    write_folder(tmp_path, name=None, WARDNAME=NAMES)
    assert [
        u.name for u in read_instance(tmp_path, Columns(name="wardname")).instance.units
    ] == NAMES
    with pytest.raises(InputError, match="--name-column"):
        read_instance(tmp_path, Columns(name="label"))


@pytest.mark.parametrize(("ids", "ward"), [(CODES, CODES), (list("123456"), NAMES)])
def test_row_numbers_do_not_match_a_plan_to_the_units(tmp_path, ids, ward):
    plan = table({"id": RENUMBERED, "ward": ward, "district": "NNNSSS"}, SHUFFLED)
    (write_folder(tmp_path, ids) / "new-plan.txt").write_text(plan)
    assert read_instance(tmp_path, Columns()).proposals["new"].units["N"] == set(ids[:3])


@pytest.mark.parametrize("theirs", ["area_num", "Area"])
def test_a_key_may_be_headed_like_a_size(join, theirs):
    text = table({theirs: IDS, "population": PEOPLE}, SHUFFLED)
    people, _ = join({"area_num": IDS}, text, id="area_num")
    assert people == dict(zip(IDS, PEOPLE, strict=True))


def test_a_joined_table_may_have_more_rows_than_a_map(join):
    others = "".join(f"{code},5\n" for code in range(1_000, 102_000))
    people, _ = join({"code": IDS}, table({"code": IDS, "population": PEOPLE}) + others)
    assert people == dict(zip(IDS, PEOPLE, strict=True))


def test_a_file_that_is_only_named_like_a_plan_is_left_out(tmp_path):
    stray = write_folder(tmp_path) / "work-plan.txt"
    stray.write_text("Ask the office for maps.\nThen solve.\n")
    source = read_instance(tmp_path, Columns())
    assert not source.proposals and f"Left out {stray}" in source.notes[-1]
    stray.rename(stray.with_suffix(".csv"))
    with pytest.raises(InputError, match=r"work-plan\.csv"):
        read_instance(tmp_path, Columns())


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"WARDNAME": NAMES, "COUNTYNAME": "AAABBB"}, NAMES),
        ({"NOM_COMUNA": NAMES}, NAMES),
        ({"MEMBER_NAME": "UVWXYZ", "WD23NM": NAMES}, NAMES),
        ({"MEMBER_NAME": "UVWXYZ", "WARDNAME": NAMES}, CODES),
        ({"COUNTYNAME": "AAABBB"}, CODES),
    ],
)
def test_names_are_guessed_under_the_units_kind(tmp_path, columns, expected):
    path = write_map(tmp_path / "map.geojson", WD23CD=CODES, population=PEOPLE, **columns)
    assert [u.name for u in read_instance(path, Columns()).instance.units] == expected
