import pytest

from mcpen.errors import InputError
from mcpen.formats.votes import read_votes
from mcpen.model.instance import Instance, Unit

TOWNS = Instance.of("towns", [Unit(f"0{n}", f"Town {n}", "all", 9, 0, 0) for n in (1, 2)], [])


@pytest.fixture
def read(tmp_path):
    def votes(text, notes=None):
        (tmp_path / "votes.csv").write_text(text, encoding="utf-8")
        return read_votes(tmp_path / "votes.csv", TOWNS, [] if notes is None else notes)

    return votes


@pytest.mark.parametrize(
    "text",
    [
        "id,Red,Blue\n01,1200,0\n02,5,7\n",
        "Results\n\nID;Red;Blue\r\n2;5;7\r\n1;1.200;\r\n",
        "code,name,Red,Blue,Total,Blank votes\n01,Town 1,1200,0,1203,3\n02,Town 2,5,7,12,0\n",
        "id,Red,Blue,All lists\n01,1200,0,1200\n02,5,7,12\n",
        "id,Red,Blue,Blank,Ballot papers\n01,1200,0,4,1204\n02,5,7,1,13\n",
        "id,party,votes\n01,Red,1200\n02,red,5\n02,Blue,7\n",
    ],
)
def test_every_layout_gives_the_same_votes(read, text):
    assert read(text) == (("Red", "Blue"), {"01": (1200, 0), "02": (5, 7)})


def test_a_total_of_some_columns_is_no_list(tmp_path):
    units = [Unit(str(n), "", "all", 9, 0, 0) for n in range(1, 9)]
    rows = (f"{n},2017,{n * n},{n % 3},{n * n + n % 3},{7 * n % 5},{n}\n" for n in range(1, 9))
    text = "id,Año,Red,Blue,Pact,Green,Votos en Blanco\n" + "".join(rows)
    (tmp_path / "votes.csv").write_text(text, encoding="utf-8")
    votes = read_votes(tmp_path / "votes.csv", Instance.of("", units, []), [])
    assert votes.lists == ("Red", "Blue", "Green")


def test_what_is_passed_over_is_said(read):
    read("id,remark,Red,Total\n01,late,,0\n02,,5,5\n", notes := [])
    assert all(words in " ".join(notes) for words in ("'remark'", "1 blank cell", "'Total'"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,Red\n01,1\n02,1\n03,1\n", "row 4: id '03' is unknown"),
        ("id,Red\n01,1\n", "no row for Town 2"),
        ("id,Red\n01,1\n02,-4\n", "row 3: Red '-4' is negative"),
        ("id,Red\n01,1\n02,many\n", "row 3: Red 'many'"),
        ("id,Red\n01,1\n02,1\n2,1\n", "duplicate"),
        ("id,Red\n01,1\n02,1\nTotal,3\n", "totals row"),
        ("id,Red,Red\n01,1,2\n02,1,2\n", "more than one column"),
        ("id,Red\n01,0\n02,0\n", "holds no votes"),
        ("id,list,votes\n01,Red,1\n02,Red,1\n02,Red,3\n", "duplicate"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
