"""Tables that list every pair of units, whether they touch or not."""

from itertools import combinations

import pytest

from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.wards import EDGES, IDS, write_folder

BORDERS = [(IDS[a], IDS[b]) for a, b in EDGES]


def read(folder, header, yes, no, pairs=None):
    pairs = pairs or combinations(IDS, 2)
    rows = "".join(f"{a},{b},{yes if (a, b) in BORDERS else no}\n" for a, b in pairs)
    (write_folder(folder) / "adjacency.csv").write_text(header + rows, encoding="utf-8")
    source = read_instance(folder, Columns())
    return list(source.instance.borders), " ".join(source.notes)


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("a,b,adjacent\n", "yes", "no"),
        ("a,b,benachbart\n", "ja", "nein"),
        ("a,b,vecino\n", "Sí", "No"),
        ("a,b,touch\n", "T", "F"),
        ("a,b,touch\n", "x", ""),
        ("a,b,length_m\n", 2000, 0),
        ("von,nach,Grenze_m\n", 1500.5, "0.0"),
        ("a,b,distance\n", 0, 2000),
        ("", 1, 0),
    ],
)
def test_only_the_pairs_that_touch_are_borders(tmp_path, header, yes, no):
    borders, notes = read(tmp_path, header, yes, no)
    assert borders == BORDERS and "leaves 7 borders" in notes


@pytest.mark.parametrize(("yes", "no"), [("kyllä", "ei"), (5, 7)])
def test_all_pairs_that_cannot_be_told_apart_get_a_warning(tmp_path, yes, no):
    borders, notes = read(tmp_path, "a,b,raja\n", yes, no)
    assert len(borders) == 15 and "more than a map can have" in notes


def test_a_link_by_sea_stays_in_a_plain_list(tmp_path):
    borders, notes = read(tmp_path, "a,b,touches\n", "yes", "no", [*BORDERS, ("101", "106")])
    assert len(borders) == 8 and "Delete any that is none: row 9" in notes
