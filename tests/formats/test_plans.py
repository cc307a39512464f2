import pytest

from mcpen.errors import InputError
from mcpen.formats.export import plan_text
from mcpen.formats.plans import read_allocation, read_proposal
from mcpen.model.plan import District, Plan, Proposal
from mcpen.model.plan_format import PlanFormat
from mcpen.model.rules import RegionQuota


@pytest.fixture
def read(folder, clean):
    def read_text(reader, text):
        (folder / "file.csv").write_text(text, encoding="utf-8-sig")
        return reader(folder / "file.csv", clean)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "id,district,seats\n01101,10,3\n01102,2,4\n01103,2,4\n",
        "01101,10,3\n01102,2,4\n01103,2,4\n",
        "01101,10.0,3.0\n01102,\uff12,4.0\n01103,2.0,4.0\n",
        "My plan\n\n1101;10;3;x\n1102;2;4;y\n1103;2;4;z\n",
        "Seats,District,Id,name\n3,10,01101,a\n4,2,01102,b\n4,2,01103,c\n,,15101,d\n",
    ],
)
def test_a_plan_reads_with_or_without_a_header(read, text):
    proposal = read(read_proposal, text)
    assert list(proposal.units.items()) == [("2", {"01102", "01103"}), ("10", {"01101"})]
    assert proposal.seats == {"2": 4, "10": 3}


@pytest.mark.parametrize(
    "text", ["01101,A\n", "id,district\n01101,A", "id,district,seats\n1101,A,"]
)
def test_seats_are_optional(read, text):
    assert read(read_proposal, text).seats is None


def test_labels_lose_only_the_apostrophe_that_protects_them(read):
    proposal = read(read_proposal, "id,district\n01101,'=A\n01102,'s-Hertogenbosch\n")
    assert set(proposal.units) == {"=A", "'s-Hertogenbosch"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,district\n", "no unit in a district"),
        ("id,district\n9,1\n", "row 2: id '9' is unknown"),
        ("01101,1\n1101,2\n", "row 2: id '1101' is a duplicate of row 1"),
        ("01101,#N/A\n", "district '#N/A' stands for a missing value"),
        ("01101,1,0\n", "seats '0' is below 1"),
        ("01101,1,3\n01102,1,4\n", "row 2: seats '4' disagrees with row 1"),
        ("01101,1,3\n01102,2\n", "row 2: seats is missing"),
        ("01101,1,3\nTotal,,3\n", "totals row"),
    ],
)
def test_a_bad_plan_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(read_proposal, text)


def test_an_allocation_matches_regions_loosely(read):
    allocation = read(read_allocation, "Region;Districts;Seats\nRIO;2;7\ncosta;1;3\n")
    assert allocation == {"Río": RegionQuota(2, 7), "Costa": RegionQuota(1, 3)}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no regions"),
        ("Cota,1,3", "row 2: No region 'Cota'; did you mean Costa"),
        ("Río,1,3\nrio,1,3", "row 3: region 'rio' is a duplicate"),
        ("Río,0,3", "districts '0' is below 1"),
        ("Río,1,3\nTOTAL,1,3", "totals row"),
    ],
)
def test_a_bad_allocation_is_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(read_allocation, f"region,districts,seats\n{rows}")


@pytest.mark.parametrize("header", ["GEOID20,District", "Comuna;Distrito", '"id-x","assignment"'])
def test_other_plain_headings_are_understood(read, header):
    rows = "01101,1\n01102,2\n".replace(",", ";" if ";" in header else ",")
    assert read(read_proposal, f"{header}\n{rows}").units == {"1": {"01101"}, "2": {"01102"}}


@pytest.mark.parametrize("form", PlanFormat)
def test_every_export_reads_back(folder, clean, form):
    units = {"=A": frozenset({"01101", "01102"}), "B": frozenset({"01103", "15101"})}
    plan = Plan(tuple(District(label, ids, 3) for label, ids in units.items()))
    path = folder / f"plan{form.suffix}"
    path.write_text(plan_text(plan, clean, {"01101": "null"}, form), encoding=form.encoding)
    seats = None if form is PlanFormat.ASSIGNMENT else {"=A": 3, "B": 3}
    assert read_proposal(path, clean) == Proposal(units, seats)
