import sqlite3
from contextlib import closing

import pytest

from mcpen.services.verify import verify_database
from mcpen.store.database import Database

PLAN = "(SELECT min(plan_id) FROM plans WHERE kind = 'archive')"
FIRST = f"(SELECT district_id FROM plan_districts WHERE plan_id = {PLAN} AND number = 1)"


def faults(path):
    with Database(path) as database:
        return " ".join(fault.fault for fault in verify_database(database).faults)


def test_sound_databases_have_no_faults(town, chile_path):
    assert faults(town.path) == faults(chile_path) == ""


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
