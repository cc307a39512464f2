import json
import shutil
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import grid, write_folder

LISTS = [
    "Chile Vamos",
    "La Fuerza de la Mayoría",
    "Frente Amplio",
    "Convergencia Democrática",
    "Coalición Regionalista Verde",
    "Por Todo Chile",
    "Candidatura Independiente",
]


@pytest.fixture
def simulate(mcpen):
    def rows(*arguments):
        return json.loads(mcpen("simulate", *arguments, "--format", "json").stdout)

    return rows


def column(rows, name):
    return {row["list"]: row[name] for row in rows}


@pytest.mark.parametrize(
    ("rule", "seats"),
    [("dhondt", [72, 43, 20, 14, 4, 1, 1]), ("Sainte-Laguë", [64, 42, 24, 19, 4, 1, 1])],
)
def test_the_election_of_2017(simulate, chile_path, rule, seats):
    rows = simulate("current", "--rule", rule, "--db", chile_path)
    assert {name: n for name, n in column(rows, "seats").items() if n} == dict(
        zip(LISTS, seats, strict=True)
    )
    assert sum(row["votes"] for row in rows) == 5_996_972
    assert rows[0]["bonus"] == pytest.approx(100 * (seats[0] / 155 - rows[0]["votes"] / 5_996_972))
    assert rows[0]["gallagher"] == pytest.approx((sum(r["bonus"] ** 2 for r in rows) / 2) ** 0.5)


def test_a_plan_stands_beside_the_current_one_and_its_districts_add_up(mcpen, simulate, chile_path):
    rows = simulate("min MAL", "--db", chile_path)
    assert column(rows, "current_seats")["Chile Vamos"] == 72
    districts = simulate("min MAL", "--by-district", "--db", chile_path)
    for row in rows:
        lines = [district for district in districts if district["list"] == row["list"]]
        assert (len(lines), sum(d["seats"] for d in lines)) == (28, row["seats"])
    text = mcpen("simulate", "min MAL", "--draws", 10, "--db", chile_path).stdout
    assert all(words in text for words in ("no forecast", "Gallagher", "by district", "Majority"))


def test_a_swing_moves_votes_and_keeps_the_turnout(simulate, town):
    before, after = simulate("current"), simulate("current", "--swing", "red=+10")
    assert column(after, "vote_share")["Red"] == pytest.approx(
        column(before, "vote_share")["Red"] + 10, abs=0.1
    )
    assert sum(r["votes"] for r in after) == pytest.approx(sum(r["votes"] for r in before), abs=24)
    blue, green = (column(after, "votes")[n] / column(before, "votes")[n] for n in ("Blue", "[/x]"))
    assert blue < 1 and green < 1
    assert column(simulate("current", "--swing", "Red=100"), "seats")["Red"] == 13
    assert column(simulate("current", "--swing", "Red=-100"), "votes")["Red"] == 0


def test_draws_are_seeded_and_centred_on_the_result(simulate, chile_path):
    def draw(*flags):
        return simulate("current", "--draws", 400, "--db", chile_path, *flags)

    rows = draw()
    assert rows == draw() != draw("--seed", 2)
    assert sum(row["mean"] for row in rows) == pytest.approx(155)
    assert all(row["low"] <= row["seats"] <= row["high"] for row in rows)
    assert 1 < rows[0]["majority_chance"] < 50 and rows[1]["majority_chance"] == 0
    assert all(row["current_mean"] == row["mean"] for row in rows)
    still = draw("--national-spread", 0, "--local-spread", 0)
    assert all(row["low"] == row["high"] == row["seats"] for row in still)


@pytest.mark.parametrize("region", [None, "R0"])
def test_the_archive_range_equals_simulating_each_plan(mcpen, simulate, town, region):
    flags = ["--rule", "hare", *(["--region", region] if region else [])]
    with Study(town.path) as study:
        plans = study.query("where MAL >= 0", region=region).plans
        each = [column(study.simulate(plan, rule="hare"), "seats") for plan in plans]
    rows = simulate("--archive", *flags)
    assert column(rows, "seats") == column(simulate("current", *flags), "seats")
    totals = sum(each[0].values()), sum(row["seats"] for row in rows)
    for row in rows:
        seats = sorted(by_list[row["list"]] for by_list in each)
        leads = [n * totals[1] - row["seats"] * totals[0] for n in seats]
        assert (row["fewest"], row["most"], row["plans"]) == (seats[0], seats[-1], len(seats))
        assert (row["same"], row["more"]) == (
            leads.count(0),
            sum(lead > 0 for lead in leads),
        )
    assert any(row["fewest"] < row["most"] for row in rows)
    assert "not a random sample" in mcpen("simulate", "max T", "--archive", *flags).stdout


def test_a_waived_threshold_is_said(mcpen, town):
    assert "waived" in mcpen("simulate", "current", "--national-threshold", 90).stdout
    assert "waived" not in mcpen("simulate", "current", "--threshold", 5).stdout


def test_a_district_with_no_votes_stays_empty(mcpen, simulate, town):
    units = town.instance(town.run()).units
    rows = (f"{unit.id},{0 if unit.id.startswith('005') else 7},0\n" for unit in units)
    Path("other.csv").write_text("id,A,B\n" + "".join(rows))
    assert column(simulate("current", "--votes", "other.csv", "--draws", 5), "seats") == {
        "A": 10,
        "B": 0,
    }
    assert "3 seats went to no list" in mcpen("simulate", "current", "--votes", "other.csv").stdout
    mcpen("simulate", "--archive", "--votes", "other.csv")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--rule", "dont"], "did you mean dhondt?"),
        (["--swing", "Red"], "LIST=POINTS"),
        (["--swing", "Pink=2"], "No list 'Pink'"),
        (["--swing", "e=2"], "could be Red, Blue"),
        (["--swing", "Red=nan"], "from -100 to 100"),
        (["--threshold", 101], "from 0 to 100"),
        (["--draws", -1], "--draws is -1"),
        (["--archive", "--draws", 5], "for one plan"),
    ],
)
def test_bad_flags(mcpen, town, flags, message):
    assert message in mcpen("simulate", "current", *flags, status=2).stderr


def test_votes_play_no_part_in_the_search(mcpen, tmp_path):
    folder, found = write_folder(tmp_path / "map", grid(3, 3), "districts = 3\n"), []
    for votes in (
        None,
        "id,A\nnowhere,1\n",
        "id,A\n" + "".join(f"{u.id},5\n" for u in grid(3, 3).units),
    ):
        if votes:
            (folder / "votes.csv").write_text(votes)
        run = solve_into(tmp_path / "mcpen.db", folder)
        with Database(tmp_path / "mcpen.db") as database:
            found.append([p.fingerprint for p in database.run_plans(run)])
    assert found[0] == found[1] == found[2]
    assert "--votes" in mcpen("simulate", "min MAL", "--run", 2, status=2).stderr
    assert "stored plans" in mcpen("simulate", "--archive").stdout


def test_a_plan_of_two_regions_is_taken_whole_or_refused(mcpen, simulate, chile_path, tmp_path):
    shutil.copy(chile_path, tmp_path / "mcpen.db")
    regions = "Maule", "Araucanía"
    files = [mcpen("export", "current", "--region", name, "-o", "-").stdout for name in regions]
    Path("two.csv").write_text(files[0] + files[1].split("\n", 1)[1], encoding="utf-8")
    mcpen("evaluate", "two.csv", "--save", "two")
    rows, parts = simulate("two"), [simulate("current", "--region", name) for name in regions]
    for name in ("votes", "seats", "current_seats"):
        first, second = (column(part, name) for part in parts)
        assert column(rows, name) == {key: first[key] + second[key] for key in first}
    assert "of Maule, Araucanía alone" in mcpen("simulate", "two").stdout
    for command in (["simulate", "two", "--archive"], ["edit", "two", "--improve", "D"]):
        assert "Maule, Araucanía" in mcpen(*command, status=2).stderr
        mcpen(*command, "--region", "Araucanía")
