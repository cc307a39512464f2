import sqlite3
from contextlib import closing

import pytest

from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.processes import ask

PLAN = "(SELECT min(plan_id) FROM plans WHERE kind = 'archive' AND region = 'R0' AND districts > 1)"
FIRST = f"(SELECT district_id FROM plan_districts WHERE plan_id = {PLAN} AND number = 1)"


def faults(path):
    with Database(path) as database:
        return " ".join(fault.fault for fault in verify_database(database).faults)


def test_a_sound_database_has_no_faults(town):
    """Chile's is slow to verify, and tests/docs does so with the example in the command's help."""
    assert faults(town.path) == ""


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (f"UPDATE plans SET d = d + 0.001 WHERE plan_id = {PLAN}", "Its D is stored as"),
        ("UPDATE plans SET g = g + 1 WHERE name = 'current'", "Its G is stored as"),
        (
            "UPDATE plans SET mal = 90, mal_max = 90, d = 1e9, g = 1e9, "
            f"t = 0 WHERE plan_id = {PLAN}",
            "dominates",
        ),
        (f"UPDATE plan_districts SET seats = 9 WHERE plan_id = {PLAN}", "the rules say at most 4"),
        ("UPDATE runs SET max_seats = 3", "the seat rule gives"),
        (f"DELETE FROM plan_districts WHERE plan_id = {PLAN} AND number = 1", "No district holds"),
        (f"DELETE FROM plan_districts WHERE plan_id = {PLAN}", "districts are missing"),
        (
            f"INSERT OR IGNORE INTO district_spans SELECT {FIRST}, "
            "unit_key, unit_key FROM units WHERE region = 'R0'",
            "More than one",
        ),
        ("DELETE FROM borders WHERE a = 1", "pieces"),
        ("UPDATE units SET population = population + 1 WHERE unit_key = 1", "have changed"),
        (f"UPDATE districts SET population = 1 WHERE district_id = {FIRST}", "stored people"),
        ("UPDATE runs SET mal_best = 0, mal_bound = 0", "claims a lowest MAL"),
        ("UPDATE runs SET mal_bound = 50, proven = 0", "claims that no MAL"),
        (f"DELETE FROM plans WHERE plan_id = {PLAN}", "point to nothing"),
        ("DELETE FROM plan_parts", "made of"),
        ("DELETE FROM archives", "is listed with 0 plans"),
        ("UPDATE archives SET plans = plans + 1", "is listed with"),
        ("DELETE FROM allocations", "leading allocation"),
        (f"UPDATE plans SET nation_seats = 99 WHERE plan_id = {PLAN}", "wrong total of seats"),
    ],
)
def test_damage_is_found(town, damage, fault):
    with closing(sqlite3.connect(town.path, isolation_level=None)) as connection:
        connection.execute(damage)
    assert fault in faults(town.path)


def test_only_the_criteria_that_a_run_scored_are_checked(town):
    ask(town.path, "UPDATE plans SET cut_edges = 999")
    assert "Its cut_edges is stored as 999" in faults(town.path)
    ask(town.path, "UPDATE runs SET scored = replace(scored, ',cut_edges', '')")
    assert faults(town.path) == ""


def test_a_missing_value_is_a_fault_and_no_crash(town):
    ask(town.path, f"UPDATE plans SET moved = NULL WHERE plan_id = {PLAN}")
    ask(town.path, "UPDATE runs SET criteria = 'mal,moved'")
    assert "Its moved is stored as None" in faults(town.path)


def test_a_lowest_mal_that_the_archives_beat_is_a_fault(town):
    worst = "(SELECT max(mal) FROM plans WHERE kind = 'national')"
    ask(town.path, f"UPDATE runs SET proven = 0, mal_best = {worst}")
    assert "claims a lowest MAL" in faults(town.path)


@pytest.mark.parametrize("other_data", [False, True])
def test_a_better_part_from_another_run_is_no_fault(mcpen, tmp_path, town_folder, other_data):
    path = tmp_path / "mcpen.db"
    (tmp_path / "pairs.csv").write_text("a,b,rule\n000000,005003,apart\n")
    mcpen("solve", town_folder, "--criteria", "D", "--method", "paper", "--effort", 0.1)
    mcpen("solve", town_folder, *(["--pairs", "pairs.csv"] if other_data else []), "--only", "R0")
    mcpen("pick", "min MAL", "--region", "R0", "--name", "better", "--run", 2)
    mcpen("query", "min MAL where includes(better)", "--run", 1)
    ((lowest, claimed),) = ask(
        path,
        "SELECT min(mal), mal_best FROM plans JOIN runs USING (run_id)"
        " WHERE run_id = 1 AND kind = 'national'",
    )
    assert lowest < claimed and ask(path, "SELECT count(*) FROM instances") == [(1 + other_data,)]
    assert faults(path) == ""
    mcpen("runs", "--delete", 2, "--yes")
    assert faults(path) == ""
    mcpen("query", "min MAL", "--run", 1)
