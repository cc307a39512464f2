"""Plans under headings that mcpen does not know."""

import pytest

from mcpen.errors import InputError
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.wards import IDS, NAMES, table, write_folder


@pytest.fixture
def read(tmp_path):
    def plan(text):
        (tmp_path / "plan.csv").write_text(text)
        instance = read_instance(write_folder(tmp_path), Columns()).instance
        return read_proposal(tmp_path / "plan.csv", instance).units

    return plan


@pytest.mark.parametrize(
    "columns",
    [
        {"": range(1, 7), "Bezirk": "111222", "Gemeinde": IDS},
        {"Bezirk": "111222", "Gemeinde": IDS},
        {"Gemeinde_Nr": IDS, "Bezirk": "111222"},
        {"Name": NAMES, "Bezirk": "111222"},
    ],
)
def test_a_header_is_not_taken_for_data(read, columns):
    assert read(table(columns, delimiter=";")) == {"1": set(IDS[:3]), "2": set(IDS[3:])}


def test_an_unclear_district_column_is_asked_for(read):
    with pytest.raises(InputError, match="no column 'district'"):
        read(table({"Kreis": "AABBCC", "Bezirk": "111222", "Gemeinde": IDS}))


def test_a_mistyped_first_unit_is_no_header(read):
    with pytest.raises(InputError, match="'E99' is unknown"):
        read("E99,West\n101,North\n102,North\n")
