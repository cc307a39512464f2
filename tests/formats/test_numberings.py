"""Maps that number their units twice: by OBJECTID, and by a ward's number in another order."""

import pytest

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources.instance import Columns, read_draft, read_instance
from mcpen.formats.votes import read_votes
from mcpen.model.instance import Instance
from tests.formats.wards import PEOPLE, SHUFFLED, table, write_map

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


def test_a_stored_run_has_only_its_ids_and_so_warns(town, file):
    stored = Instance.of("", town.units, town.borders)
    read_votes(file({"WARD_NO": WARDS, "Red": [9] * 6}), stored, notes := [])
    assert "matched 'WARD_NO' to the units' ids" in notes[0]
