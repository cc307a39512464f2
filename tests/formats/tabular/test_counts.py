import pytest

from mcpen.errors import InputError
from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.wards import IDS, write_folder, write_map

PRORATED = [1200.37251, 950.9, 1430.51873, 1010.0001, 880.25, 1330.6612]


def people(path, **choice):
    source = read_instance(path, Columns(**choice))
    return [unit.population for unit in source.instance.units], " ".join(source.notes)


def test_prorated_people_are_rounded_and_keep_their_total(tmp_path):
    commas = [f'"{value}"'.replace(".", ",") for value in PRORATED]
    layer = write_map(tmp_path / "map.geojson", code=IDS, population=PRORATED)
    for cells in (PRORATED, commas, None):
        counts, notes = people(write_folder(tmp_path, population=cells) if cells else layer)
        assert counts == [1200, 951, 1431, 1010, 880, 1331] and "total of 6,803" in notes


def test_rounding_each_alone_would_lose_people(tmp_path):
    assert people(write_folder(tmp_path, population=[10.4] * 5 + [3]))[0] == [11, 11, 10, 10, 10, 3]


@pytest.mark.parametrize(
    ("cell", "count"),
    [("-", 0), ("–", 0), ("\uff0d", 0), ("nil", 0), ("1e+05", 100_000), ("1.2e+07", 12_000_000),
     ("1200.0", 1200), ("1.200", 1200), ("1200(r4567)", 1200), ("-2.3e-14", 0)],
)  # fmt: skip
def test_counts_as_they_are_written(tmp_path, cell, count):
    assert people(write_folder(tmp_path, population=[cell, 1, 2, 3, 4, 5]))[0] == [
        count,
        1,
        2,
        3,
        4,
        5,
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["NA", 1, 2], "row 2: population 'NA' marks a value as unknown"),
        (["1.2", "950", "1.435"], "'1.2' is not a whole number, and may be meant as thousands"),
        ([0.25, 0.1, 0.15], "below 1 in every row"),
        ([10.5, "many", 3], "row 3: population 'many'"),
    ],
)
def test_what_is_no_count_is_refused(tmp_path, cells, message):
    with pytest.raises(InputError, match=message):
        people(write_folder(tmp_path, population=cells * 2))


def test_a_rounded_group_stays_within_its_base(tmp_path):
    write_folder(tmp_path, G=[5.4, 0.2, 0, 0, 0, 0], B=[5.4, 9.6, 1, 1, 1, 1])
    unit = read_instance(tmp_path, Columns(minority="G/B")).instance.units[0]
    assert (unit.minority, unit.minority_base) == (5, 5)
