import pytest

from mcpen.errors import InputError
from mcpen.formats.pairs import read_pairs
from mcpen.formats.sources.instance import Columns, read_instance
from mcpen.model.instance import Instance, Pair, Unit


@pytest.fixture
def read(folder, edit):
    edit("units.csv", "Puerto", "Cumbre")

    def read_text(text, instance=None):
        (folder / "pairs.csv").write_text(text, encoding="utf-8")
        return read_pairs(
            folder / "pairs.csv", instance or read_instance(folder, Columns()).instance
        )

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "a,b,rule\n01101,01102,together\n01102,01103,apart\n",
        "1103;1102;APART\n1101;1102;together\n1102;1101;together\n",
        "Our pairs\nRule,B,A\napart,Llano,01103\ntogether,penon,llano\n",
    ],
)
def test_pairs_are_sorted_and_distinct(read, text):
    assert read(text) == (Pair("01101", "01102", True), Pair("01102", "01103", False))


def test_units_may_be_called_a_and_b(read):
    instance = Instance.of("two", [Unit(i, i, "all", 1, 0, 0) for i in "ab"], [])
    for header in ("", "a,b,rule\n"):
        assert read(f"{header}a,b,apart\n", instance) == (Pair("a", "b", False),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("01101,01102,apart\n01102,01101,together", "row 2: .* together here, but apart in row 1"),
        ("01101,Peñón,apart", r"row 1: Peñón \(01101\) is paired with itself"),
        ("01101,Cumbre,apart", r"b 'Cumbre' could be Cumbre \(01103\), Cumbre \(15101\)"),
        ("01101,9,apart", "b '9' is unknown"),
        ("01101,01102,near", "rule 'near' is not a rule"),
        ("01101,01102", "no column 'rule'"),
    ],
)
def test_bad_pairs_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_pairs_under_other_headings(tmp_path):
    (tmp_path / "pairs.csv").write_text("FID,kind,first,second\n1,apart,2,3\n2,together,3,1\n")
    instance = Instance.of("", [Unit(n, n, "all", 1, 0, 0) for n in "123"], [])
    assert read_pairs(tmp_path / "pairs.csv", instance) == (("1", "3", True), ("2", "3", False))
