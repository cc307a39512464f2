"""Maps that have OBJECTID beside a ward's code, or beside its number in another order."""

import json

import pytest

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources.instance import Columns, read_draft, read_instance
from mcpen.formats.votes import read_votes
from mcpen.model.instance import Instance
from tests.conftest import solve_into
from tests.formats.wards import CODES, NAMES, PEOPLE, SHUFFLED, table, write_map

ROWS = [1, 2, 3, 4, 5, 6]
WARDS = [SHUFFLED.index(row) + 1 for row in range(6)]
"""So a table in the order of SHUFFLED is sorted by ward."""


@pytest.fixture
def town(tmp_path):
    path = write_map(tmp_path / "map.geojson", OBJECTID=ROWS, WARD_NO=WARDS, population=PEOPLE)
    return read_instance(path, Columns()).instance


@pytest.fixture
def file(tmp_path):
    def write(columns):
        (tmp_path / "file.csv").write_text(table(columns, SHUFFLED))
        return tmp_path / "file.csv"

    return write


KEYS = [
    {"WARD_NO": WARDS},
    {"Ward": WARDS},
    {"OBJECTID": WARDS, "WARD_NO": WARDS},
    {"OBJECTID": ROWS, "WARD_NO": WARDS},
    {"OBJECTID": ROWS},
    {"id": ROWS},
]


@pytest.mark.parametrize("keys", KEYS)
def test_a_plan_and_votes_go_by_the_column_that_they_share(town, file, keys):
    plan = read_proposal(file(keys | {"district": "NNNSSS"}), town)
    assert plan.units == {"N": set("123"), "S": set("456")}
    red = [people // 3 for people in PEOPLE]
    votes = read_votes(file(keys | {"Red": red}), town, [])
    assert [votes.counts[str(row)] for row in ROWS] == [(count,) for count in red]


@pytest.mark.parametrize("keys", KEYS)
def test_a_join_goes_by_the_column_that_it_shares(tmp_path, file, keys):
    path = write_map(tmp_path / "map.geojson", OBJECTID=ROWS, WARD_NO=WARDS)
    with Diagnostics() as diagnostics:
        draft = read_draft(path, Columns(), diagnostics, file(keys | {"population": PEOPLE}))
    assert [unit.population for unit in draft.instance.units] == PEOPLE


def test_a_join_that_could_go_by_either_is_refused(tmp_path, file):
    path = write_map(tmp_path / "map.geojson", OBJECTID=ROWS, WARD_NO=WARDS)
    with pytest.raises(InputError, match="--id-column"), Diagnostics() as diagnostics:
        read_draft(path, Columns(), diagnostics, file({"Bezirk": WARDS, "population": PEOPLE}))


def test_a_map_with_only_row_numbers_gets_a_warning(town, file):
    stored = Instance.of("", town.units, town.borders)
    read_votes(file({"WARD_NO": WARDS, "Red": [9] * 6}), stored, notes := [])
    assert "matched 'WARD_NO' to the units' ids" in notes[0]


def test_a_stored_run_goes_by_the_map_s_other_numbers(tmp_path, file, mcpen):
    path = write_map(tmp_path / "map.geojson", OBJECTID=ROWS, WARD_NO=WARDS, population=PEOPLE)
    solve_into(tmp_path / "mcpen.db", path, districts=2, criteria="mal", effort=0.01)
    path.unlink()
    plan = file({"WARD_NO": WARDS, "district": "NNNSSS"})
    (scored,) = json.loads(mcpen("evaluate", plan, "--save", "rows", "--format", "json").stdout)
    assert [row["population"] for row in scored["district_rows"]] == [3580, 3220]
    votes = file({"WARD_NO": WARDS, "Red": [9, 8, 7, 0, 0, 0], "Blue": [0, 0, 0, 3, 2, 1]})
    printed = mcpen("simulate", "rows", "--votes", votes, "--by-district", "--format", "json")
    assert [row["votes"] for row in json.loads(printed.stdout) if row["votes"]] == [24, 6]


@pytest.mark.parametrize(
    "keys",
    [
        {"OBJECTID": ROWS},
        {"id": ROWS},
        {"OBJECTID": ROWS, "name": ["Aldre", *NAMES[1:]]},
        {"OBJECTID": WARDS, "code": CODES},
        {"OBJECTID": WARDS, "name": NAMES},
    ],
)
def test_files_may_go_by_objectid_if_they_lack_the_code(tmp_path, file, keys):
    path = write_map(tmp_path / "map.geojson", OBJECTID=ROWS, WARDCODE=CODES, name=NAMES)
    with Diagnostics() as diagnostics:
        town = read_draft(path, Columns(), diagnostics, file(keys | {"pop": PEOPLE})).instance
    assert {u.id: u.population for u in town.units} == dict(zip(CODES, PEOPLE, strict=True))
    assert read_proposal(file(keys | {"district": "NNNSSS"}), town).units["N"] == set(CODES[:3])
    votes = read_votes(file(keys | {"Red": [11, 12, 13, 14, 15, 16]}), town, [])
    assert [votes.counts[code][0] for code in CODES] == [11, 12, 13, 14, 15, 16]


def test_objectid_needs_no_header_and_hides_no_mistyped_code(tmp_path, file):
    path = write_map(tmp_path / "map.geojson", OBJECTID=ROWS, WARDCODE=CODES, population=PEOPLE)
    town = read_instance(path, Columns()).instance
    (tmp_path / "plan.csv").write_text("1,N\n2,N\n3,N\n4,S\n5,S\n6,S\n")
    assert read_proposal(tmp_path / "plan.csv", town).units["N"] == set(CODES[:3])
    with pytest.raises(InputError, match="'E9' is unknown"):
        plan = file({"OBJECTID": WARDS, "code": ["E9", *CODES[1:]], "district": "NNNSSS"})
        read_proposal(plan, town)


@pytest.mark.parametrize(
    ("keys", "is_doubted"),
    [
        ({"id": WARDS, "ward": ROWS}, True),
        ({"id": ROWS, "rank": WARDS}, False),
        ({"id": WARDS, "ward": WARDS}, False),
    ],
)
def test_an_id_that_counts_the_rows_is_doubted_beside_other_ids(town, file, keys, is_doubted):
    notes = []
    path = file(keys | {"Red": [people // 3 for people in PEOPLE]})
    read_votes(path, Instance.of("", town.units, town.borders), notes, "Red")
    assert any("may only number its rows. 'ward'" in note for note in notes) == is_doubted
