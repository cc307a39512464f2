import csv
import io
import json
import shutil
import subprocess

import pytest

from mcpen.store import connection

PAPER_QUERIES = [
    *(f"min MAL given {held}*" for held in ("MAL_j", "D", "G", "T")),
    "min D given MAL*",
    "max D given MAL*",
    "closest to phase1 by units given MAL*",
    "closest to phase1 by area given MAL*",
]


def ask(mcpen, *arguments):
    return json.loads(mcpen("query", *arguments, "--format", "json").stdout)


@pytest.mark.parametrize("text", PAPER_QUERIES)
@pytest.mark.parametrize("region", [[], ["--region", "bio-bio"]])
def test_each_query_of_the_paper_is_one_line(mcpen, chile_path, text, region):
    (plan,) = ask(mcpen, text, "--db", chile_path, *region)
    assert plan["region"] == ("Bío-Bío" if region else None)
    if text.endswith("MAL*"):
        assert plan["mal"] == ask(mcpen, "min MAL", "--db", chile_path, *region)[0]["mal"]


def test_known_values_and_other_archives(mcpen, chile_path):
    result = mcpen("query", "min D", "--region", "VALPARAISO:2/16", "--db", chile_path)
    assert "1,309,253" in result.stdout
    assert "Valparaíso:2/16: 49 plans, exact" in result.stderr and "Proven optimal" in result.stderr


def test_a_table_has_a_key_and_no_count_of_billions_of_ties(mcpen, chile_path):
    result = mcpen("query", "min MAL", "--db", chile_path)
    assert len(result.stdout.splitlines()) == 3
    assert "D       how spread out districts are" in result.stderr
    assert "plans tie" not in result.stderr


def test_it_says_which_region_pins_the_nation(mcpen, chile_path):
    assert "Aysén pins" in mcpen("query", "min MAL given MAL_j*", "--db", chile_path).stderr


@pytest.mark.parametrize("region", [[], ["--region", "R0"]])
def test_an_empty_answer_names_the_bound_and_a_value_that_can_be_typed_back(mcpen, town, region):
    hint = mcpen("query", "max T where G >= 0 and MAL < 0.0001", *region, status=1).stderr
    assert "No stored plan passes `MAL < 0.0001`" in hint
    best = hint.split("earlier tests is ")[1].split()[0].rstrip(".")
    for operator in ("<=", "="):
        assert ask(mcpen, f"max T where MAL {operator} {best}", *region)[0]["mal"] == float(best)
    mcpen("query", f"max T where MAL < {best}", *region, status=1)


def test_equals_holds_to_the_digits_typed(mcpen, town):
    every = ask(mcpen, "where MAL >= 0", "--region", "R0")
    typed = f"{every[3]['mal']:.1f}"
    assert ask(mcpen, f"where MAL = {typed}", "--region", "R0") == [
        p for p in every if f"{p['mal']:.1f}" == typed
    ]


def test_a_national_answer_is_stored_once_and_verifies(mcpen, town):
    first = ask(mcpen, "max D top 5")
    count = len(town.national_plans(town.run()))
    assert ask(mcpen, "max D top 5") == first
    assert len(town.national_plans(town.run())) == count
    mcpen("verify")
    assert "at most 20" in mcpen("query", "max D top 21", status=2).stderr


def test_units_are_found_by_name_without_accents(mcpen, town):
    by_name = ask(mcpen, """where together(NUNOA, "O'Brien; DROP TABLE plans")""", "--region", "R0")
    assert by_name == ask(mcpen, "where together(000000, 000003)", "--region", "R0")


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 shell")
def test_explain_runs_in_the_shell(mcpen, town):
    arguments = ["compromise given MAL within 500% where D < current top 3", "--region", "R0"]
    sql = mcpen("query", *arguments, "--explain").stdout
    shell = subprocess.run(
        ["sqlite3", town.path], input=sql, capture_output=True, text=True, check=True
    )
    assert [int(line.split("|")[0]) for line in shell.stdout.splitlines()] == [
        p["plan_id"] for p in ask(mcpen, *arguments)
    ]


def test_a_nation_is_built_around_a_pick_from_another_run(mcpen, town, town_folder):
    mcpen("solve", town_folder, "--only", "R0", "--criteria", "cut_edges")
    mcpen("pick", "min cut_edges", "--region", "R0", "--name", "tidy")
    (plan,) = ask(mcpen, "min MAL where includes(tidy)", "--run", 1)
    assert town.parts(town.plan(plan["plan_id"]))["R0"].name == "tidy"
    listed = ask(mcpen, "where includes(tidy)", "--run", 1)
    assert plan["fingerprint"] in [row["fingerprint"] for row in listed]
    mcpen("verify")


def test_a_read_only_database_still_answers(mcpen, town, monkeypatch):
    # File modes do not bind root, so SQLite itself is told.
    def read_only(path, wait):
        return connection.connect(path, "ro")

    monkeypatch.setattr("mcpen.store.session.connect", read_only)
    before = town.path.read_bytes()
    [answer] = ask(mcpen, "max D")
    assert answer["plan_id"] is None
    for count in "1", "2":
        assert answer["fingerprint"] in mcpen("shortlist", "max D", "-n", count).stdout
    assert "worse" in mcpen("compare", "max D").stdout
    assert len(list(csv.DictReader(io.StringIO(mcpen("export", "max D", "-o", "-").stdout)))) == 24
    assert "read-only" in mcpen("pick", "max D", "--name", "wide", status=2).stderr
    assert town.path.read_bytes() == before


@pytest.mark.parametrize("test", ["MAL <= 4", "T > current", "MAL <= 5 and D <= 20000km"])
def test_a_national_compromise_under_bounds_is_answered(mcpen, chile_path, test):
    (plan,) = ask(mcpen, f"compromise where {test}", "--db", chile_path)
    assert plan in ask(mcpen, f"where {test}", "--db", chile_path)


def test_giving_up_is_not_reported_as_no_plan(mcpen, chile_path, monkeypatch):
    monkeypatch.setattr("mcpen.query.national.ranking.AMPLE", 10**6)
    assert (
        "Too many"
        in mcpen("query", "max D where D <= 20000km", "--db", chile_path, status=2).stderr
    )
    assert (
        "lowest MAL"
        in mcpen("query", "min D where MAL <= 4 and MAL <= 3", "--db", chile_path, status=1).stderr
    )


def test_closest_gives_its_distance_to_programs(mcpen, town):
    (plan,) = ask(mcpen, "closest to current given MAL*")
    comparison = json.loads(mcpen("compare", plan["plan_id"], "--format", "json").stdout)
    assert plan["distance"] == comparison["moved_population"] > 0
