"""Telling the lists from the other columns of a table of votes."""

import random

import pytest

from mcpen.errors import InputError
from mcpen.formats.votes import read_votes
from mcpen.model.instance import Instance, Unit
from tests.formats.wards import CODES, IDS, NAMES, PEOPLE, SHUFFLED, table

RED, BLUE = [310, 190, 402, 255, 140, 377], [280, 266, 301, 199, 231, 290]
GREEN, SPOILT = [41, 30, 77, 52, 18, 64], [4, 9, 6, 3, 7, 12]
ROLL = [900, 720, 1100, 760, 655, 1010]


def add(*columns):
    return [sum(cells) for cells in zip(*columns, strict=True)]


VALID = add(RED, BLUE, GREEN)
CAST = add(VALID, SPOILT)
ABSENT = [roll - cast for roll, cast in zip(ROLL, CAST, strict=True)]
TURNOUT = [round(100 * cast / roll, 1) for roll, cast in zip(ROLL, CAST, strict=True)]
PARTIES = {"Red": RED, "Blue": BLUE, "Green": GREEN}


def wards(ids=IDS, scale=1):
    rows = zip(ids, NAMES, PEOPLE, strict=True)
    return Instance.of("wards", [Unit(i, name, "all", scale * n, 0, 0) for i, name, n in rows], [])


@pytest.fixture
def read(tmp_path):
    def votes(columns, lists=None, instance=None, notes=None):
        text = columns if isinstance(columns, str) else table({"id": IDS} | columns, SHUFFLED)
        (tmp_path / "votes.csv").write_text(text, encoding="utf-8")
        instance = instance or wards()
        found = read_votes(tmp_path / "votes.csv", instance, [] if notes is None else notes, lists)
        return {
            name: [found.counts[u.id][at] for u in instance.units]
            for at, name in enumerate(found.lists)
        }

    return votes


@pytest.mark.parametrize(
    "others",
    [
        {"total_vote_19": VALID, "rejected_vote_19": SPOILT},
        {"Hyväksytyt": VALID, "Hylätyt": SPOILT},
        {"BLANKVOTES": SPOILT, "TOTALVOTES": add(CAST, [3] * 6)},
        {"votosenblanco": SPOILT, "GRANDTOTAL": add(CAST, [3] * 6)},
        {"REJECTEDBALLOTS": SPOILT, "roll": ROLL, "CD": [1, 1, 2, 2, 3, 3]},
        {"No. of votes": CAST, "CD": [1901, 1902] * 3},
        {"Äänioikeutetut": ROLL},
        {"Äänioikeutetut": ROLL, "Äänestäneet": CAST},
        {"Äänioikeutetut": ROLL, "Äänestäneet": CAST, "Hylätyt": SPOILT, "Hyväksytyt": VALID},
        {"Névjegyzék": ROLL, "Távol": ABSENT, "Megjelent": CAST, "Rontott": SPOILT, "Jó": VALID},
        {"Névjegyzék": ROLL, "Megjelent": CAST, "Részvétel": TURNOUT},
        {"Inscrits": ROLL, "Abstentions": ABSENT, "Votants": CAST, "Blancs et nuls": SPOILT},
        {"Wahlberechtigte": ROLL, "Ungültige Stimmen": SPOILT, "Gültige Stimmen": VALID},
        {"Electorate": ROLL, "Turnout": TURNOUT, "Majority": [30, 76, 101, 56, 91, 87]},
        {"Red %": TURNOUT, "red_share": TURNOUT, "swing": [-1.5] * 6},
        {"ANO": [2022] * 6, "POP": PEOPLE, "Asukkaat": PEOPLE, "SUM": add(VALID, [5] * 6)},
        {"X": [400000.5] * 6, "Y": [5000000] * 6, "Unnamed: 0": range(6), "OBJECTID": range(1, 7)},
        {"Vuosi": [2023] * 6, "cod_region": [13] * 6, "Kunta": [13101, 13102, 13103] * 2},
    ],
    ids=lambda others: " ".join(others),
)
def test_only_the_parties_are_lists(read, others):
    notes = []
    assert read(others | PARTIES, notes=notes) == read(PARTIES | others) == PARTIES
    assert "the lists are 'Red', 'Blue', 'Green'; not counted" in notes[-1]


@pytest.mark.parametrize(
    "names",
    [
        ("ANO", "POP", "SUM"),
        ("X", "Y", "CUT"),
        ("Blanco", "Colorado", "Escaños en Blanco"),
        ("Dem_Total", "Rep_Total", "Lib_Total"),
        ("Sumar", "La Fuerza de la Mayoría", "Others"),
        ("Lista 10", "Lista 11", "Lista 12"),
        ("1", "2", "3"),
        ("Yes votes", "No votes", "Undecided"),
        ("votes_1", "votes_2", "votes_3"),
        ("CD", "PRD", "MOLIRENA"),
    ],
)
def test_a_party_may_have_any_name(read, names):
    parties = dict(zip(names, PARTIES.values(), strict=True))
    assert read(parties) == read(parties | {"Total": VALID}) == parties


def test_a_landslide_is_no_total(read):
    parties = PARTIES | {"Red": add(RED, BLUE), "Blue": SPOILT}
    assert read(parties, notes=(notes := [])) == parties and "most of the votes" in notes[0]


@pytest.mark.parametrize(
    "names",
    [
        "E_16_PRES_Dem E_16_PRES_Rep E_20_PRES_Dem E_20_PRES_Rep",
        "G20PREDBID G20PRERTRU G20USSDREE G20USSRWAT",
        "PRES16D PRES16R SEN16D SEN16R",
        "PRESD PRESR SEND SENR",
        "con_17 lab_17 con_19 lab_19",
        "Dem Rep Dem.1 Rep.1",
        "SPD_Erst CDU_Erst SPD_Zweit CDU_Zweit",
    ],
)
def test_several_elections_need_lists(read, names):
    columns = dict(zip(names.split(), [RED, BLUE, GREEN, SPOILT], strict=True))
    with pytest.raises(InputError, match=r"several elections.*--lists"):
        read(columns, instance=wards(scale=10))
    third, fourth = names.split()[2:]
    assert read(columns, f"{fourth.lower()}, {third}") == {third: GREEN, fourth: SPOILT}


def test_more_votes_than_people_need_lists(read):
    columns = {
        "Biden": RED,
        "Trump": BLUE,
        "Reed": add(RED, GREEN, [1] * 6),
        "Waters": add(BLUE, [90] * 6),
    }
    with pytest.raises(InputError, match=r"7,\d+ votes for 6,800 people"):
        read(columns)


def test_two_elections_show_by_their_turnout(read):
    rng = random.Random(1)
    turnout = [rng.randrange(200, 900) for _ in range(40)]
    units = [Unit(f"u{n}", "", "all", 10 * count, 0, 0) for n, count in enumerate(turnout)]
    rows = [
        (n, rng.randrange(count), rng.randrange(count - 9), count)
        for n, count in enumerate(turnout)
    ]
    text = "id,Biden,Trump,Reed,Waters\n" + "".join(
        f"u{n},{a},{t - a},{b},{t - 9 - b}\n" for n, a, b, t in rows
    )
    with pytest.raises(InputError, match=r"(?s)same voters twice.*--lists Biden,Trump"):
        read(text, instance=Instance.of("", units, []))


def test_lists_may_hold_commas_and_must_exist(read):
    assert list(read({'"Red, White"': RED, "Total": BLUE}, "Red, White,Total")) == [
        "Red, White",
        "Total",
    ]
    with pytest.raises(InputError, match=r"'Rde', which is not in .*votes.csv; did you mean Red"):
        read(PARTIES, "Rde")


def test_votes_as_offices_and_programs_write_them(read):
    columns = {
        "Red": ["-", "NA", "", "*", "1e+02", "7.0"],
        "Blue": [10.125, 20.625, 1200.375, 0, 0, 1],
    }
    columns["Green"] = ["10.125", "20.625", 0, 0, 0, 0]
    assert read(columns) == {
        "Red": [0, 0, 0, 0, 100, 7],
        "Blue": [10, 21, 1200, 0, 0, 1],
        "Green": [10, 21, 0, 0, 0, 0],
    }


def test_a_row_for_the_whole_state_is_left_out(read):
    text = table({"id": IDS} | PARTIES) + f"Celkem,{sum(RED)},{sum(BLUE)},{sum(GREEN)}\n"
    assert read(text) == PARTIES


def test_row_numbers_do_not_match_votes_to_units(read):
    numbers = {"id": [SHUFFLED.index(row) + 1 for row in range(6)]}
    assert read(numbers | {"ward": CODES} | PARTIES, instance=wards(CODES)) == PARTIES
    assert read(numbers | {"ward": NAMES} | PARTIES, instance=wards("123456")) == PARTIES
    with pytest.raises(InputError, match=r"ward '.*' disagrees with the map"):
        read({"id": IDS[::-1], "ward": NAMES} | PARTIES)


@pytest.mark.parametrize("header", ["id,party,votes", "Kunta,Puolue,Äänet"])
def test_long_form_has_totals_too(read, header):
    columns = PARTIES | {"Hyväksytyt": VALID, "Hylätyt": SPOILT}
    rows = [f"{IDS[n]},{name},{cells[n]}\n" for n in range(6) for name, cells in columns.items()]
    assert read(f"{header}\n" + "".join(rows)) == PARTIES
    assert read(f"{header}\n" + "".join(rows), "blue") == {"Blue": BLUE}


def test_minor_parties_do_not_make_totals_of_the_major_ones(read):
    parties = {"Dem_Total": RED, "Rep_Total": BLUE, "Lib": GREEN, "Grn": SPOILT}
    assert read(parties) == parties


def test_votes_outside_the_two_party_vote_are_not_spoilt(read):
    parties = {"Dem": RED, "Rep": BLUE, "Lib": SPOILT}
    assert read(parties | {"TwoParty": add(RED, BLUE)}) == parties


@pytest.mark.parametrize(
    "other",
    [
        {"Kraj": [310, 310, 310, 320, 320, 320]},
        {"Kraj": [310, 410, 310, 410, 410, 310]},
        {"Não votaram": ABSENT},
        {"Did not vote": ABSENT},
        {"Mwyafrif": [abs(red - blue) for red, blue in zip(RED, BLUE, strict=True)]},
    ],
)
def test_codes_abstentions_and_majorities_are_no_lists(read, other):
    assert read(other | PARTIES) == PARTIES


@pytest.mark.parametrize("counts", [[1, 2, 1, 1, 2, 1], [0, 0, 0, 0, 150, 150]])
def test_a_small_list_may_repeat_its_counts(read, counts):
    assert read(PARTIES | {"Pirates": counts}) == PARTIES | {"Pirates": counts}


def test_lists_that_add_up_to_the_people_get_a_warning(read):
    rest = [people - valid for people, valid in zip(PEOPLE, VALID, strict=True)]
    read(PARTIES | {"Kotona": rest}, notes=(notes := []))
    assert "one may be those who did not" in " ".join(notes)


def test_two_pairs_that_split_alike_get_a_warning(read):
    rng = random.Random(1)
    units = [Unit(f"u{n}", "", "all", 5000, 0, 0) for n in range(12)]
    rows = [(unit.id, rng.randrange(200, 900), rng.randrange(200, 900)) for unit in units]
    text = "".join(f"{u},{a},{b},{a * 2 // 3},{b * 3 // 4}\n" for u, a, b in rows)
    read("id,Biden,Trump,Whitmer,Dixon\n" + text, None, Instance.of("", units, []), notes := [])
    assert "another election" in notes[0]


@pytest.mark.parametrize(
    ("names", "example"),
    [
        ("CDU_Erst SPD_Erst CDU_Zweit SPD_Zweit", "CDU_Zweit,SPD_Zweit"),
        ("Erst_CDU Erst_SPD Zweit_CDU Zweit_SPD", "Zweit_CDU,Zweit_SPD"),
        ("CDU SPD CDU_Vorperiode SPD_Vorperiode", "CDU,SPD"),
        ("CDU_Bund FDP_Bund CDU_Land FDP_Land", "CDU_Land,FDP_Land"),
        ("PRES_D PRES_R GOV_D GOV_R", "GOV_D,GOV_R"),
        ("Biden Trump Clinton Trump16", "Biden,Trump"),
    ],
)
def test_the_suggested_lists_are_of_one_election(read, names, example):
    columns = dict(zip(names.split(), [RED, GREEN, BLUE, GREEN[::-1]], strict=True))
    with pytest.raises(InputError, match=f"--lists {example}$"):
        read(columns)


def test_voters_may_have_several_votes_each(read):
    parties = {"SVP": add(RED, RED), "SP": add(BLUE, BLUE), "FDP": RED[::-1], "Mitte": BLUE[::-1]}
    assert read(parties, notes=(notes := [])) == parties
    assert "9,723 votes for 6,800 people" in notes[0]


@pytest.mark.parametrize("numbers", [[1, 1, 2, 2, 3, 4], [11, 12, 13, 21, 22, 23], [7] * 6])
def test_ward_is_a_candidate_unless_it_numbers_the_wards(read, numbers):
    candidates = {"Ward": RED, "Hall": BLUE, "Lane": GREEN}
    assert read(candidates) == read(candidates | {"Total": VALID}) == candidates
    assert read({"Ward": numbers} | PARTIES) == PARTIES


@pytest.mark.parametrize(
    ("roll", "turnout"), [("Electorate", "Megjelent"), ("Névjegyzék", "Votants"), (None, "Jó")]
)
def test_abstentions_lie_between_the_turnout_and_all_who_could_vote(read, roll, turnout):
    absent = [could - did for could, did in zip(ROLL if roll else PEOPLE, VALID, strict=True)]
    others = {turnout: VALID, "Távol": absent} | ({roll: ROLL} if roll else {})
    assert read(PARTIES | others) == PARTIES


@pytest.mark.parametrize("total", ["Total", "Voters", "Összesen"])
def test_a_list_beside_a_coalition_is_kept_with_a_warning(read, total):
    columns = PARTIES | {"Alliance": add(RED, GREEN), total: VALID}
    assert read(columns, notes=(notes := [])) == PARTIES
    assert f"'Blue' is '{total}' less 'Alliance'" in notes[0]


@pytest.mark.parametrize("numbers", [range(1, 7), range(6), [3, 1, 6, 2, 5, 4]])
def test_row_numbers_are_no_list_under_any_heading(read, numbers):
    assert read({"Lp": numbers} | PARTIES) == PARTIES


def test_a_small_list_is_not_taken_for_row_numbers(read):
    parties = PARTIES | {"Pirates": [3, 1, 7, 2, 5, 4]}
    assert read(parties) == parties


def test_the_electorate_is_no_list_where_voters_have_several_votes(read):
    parties = {name: [7 * count for count in counts] for name, counts in PARTIES.items()}
    assert read({"Stimmberechtigte": ROLL} | parties) == parties


def test_the_parties_totals_are_suggested_over_one_way_of_voting(read):
    columns = {"Red_eday": RED, "Red_mail": GREEN, "Red": add(RED, GREEN)}
    columns |= {"Blue_eday": BLUE, "Blue_mail": SPOILT, "Blue": add(BLUE, SPOILT)}
    with pytest.raises(InputError, match=r"'Red', .*'Blue'\. For example: --lists Red,Blue$"):
        read(columns)


def test_rows_for_two_elections_are_refused_by_the_column_that_parts_them(read):
    rows = [
        f"{unit},{year},{name},{count}\n"
        for year in (2018, 2022)
        for name, counts in PARTIES.items()
        for unit, count in zip(IDS, counts, strict=True)
    ]
    with pytest.raises(InputError, match="differ in 'year': '2018', '2022'"):
        read("id,year,list,votes\n" + "".join(rows))
