from pathlib import Path

import pytest

from mcpen.errors import InputError
from mcpen.formats.tabular.numbers import read_counts, read_reals
from mcpen.formats.tabular.table import Column


def column(*cells):
    return Column(Path("units.csv"), "value", list(cells), list(range(2, len(cells) + 2)))


@pytest.mark.parametrize(
    "cell", ["172.372", "172,372", "172 372", "172'372", "1,72,372", "172372.0", "172.372,00"]
)
def test_counts_take_any_thousands_separator(cell):
    assert read_counts(column(cell, "950"), minimum=0) == [172372, 950]


def test_one_cell_settles_its_column():
    assert read_counts(column("12.000", "4.023"), minimum=0) == [12000, 4023]
    assert read_reals(column("397,351", "-0,5")) == [397.351, -0.5]
    assert read_reals(column("397,351", "1,000,000")) == [397351, 1000000]


def test_another_column_settles_an_ambiguous_one():
    assert read_reals(column("397.351"), siblings=[column("7.950.643")]) == [397351]
    assert read_reals(column("397.351"), siblings=[column("7950.643")]) == [397.351]


def test_an_ambiguous_coordinate_is_not_guessed():
    with pytest.raises(InputError, match=r"row 3: .* could be 397\.351 or 397351"):
        read_reals(column("12", "397.351"), siblings=[column("5", "6")])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["12.000", "950"], "row 2: value '12.000' is ambiguous"),
        (["1,234", "2,345", "3.456"], "row 4: value '3.456' uses points and commas"),
        (["1", "12.5"], "row 3: value '12.5' is not a whole number"),
        (["1", ""], "row 3: value is missing"),
        (["-4"], "is negative"),
        (["1.72E+05"], "lost digits"),
        (["9" * 5000], "too large"),
    ],
)
def test_a_bad_count_is_named(cells, message):
    with pytest.raises(InputError, match=message):
        read_counts(column(*cells), minimum=0)
