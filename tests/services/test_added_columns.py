"""The range reaches old plans, their CSVs and `verify`."""

import csv
import io
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.release.questions import FULL, STORE

RANGE = ["deviation_range", "deviation_high", "deviation_low"]


@pytest.fixture(autouse=True)
def _release_database(tmp_path):
    shutil.copyfile(STORE / FULL, tmp_path / "mcpen.db")


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def test_the_upgrade_gives_every_old_plan_the_range_of_its_districts(mcpen):
    sql = """SELECT deviation_range, deviation_high, deviation_low, max(signed), min(signed)
             FROM v_plans JOIN (
                 SELECT plan_id, gap * nation_seats / d.seats AS signed
                 FROM v_districts d JOIN plans USING (plan_id)) USING (plan_id)
             GROUP BY plan_id"""
    _, *plans = rows(mcpen("sql", sql, "--format", "csv").stdout)
    assert len(plans) > 10
    for plan in plans:
        width, high, low, highest, lowest = map(float, plan)
        assert (high, low) == pytest.approx((highest, lowest))
        assert width == high - low


@pytest.mark.parametrize(
    ("arguments", "last_released"),
    [
        (["query", "min deviation_range"], "parent_id"),
        (["query", "closest to current"], "distance"),
        (["picks"], "note"),
    ],
)
def test_the_range_follows_the_released_columns(mcpen, arguments, last_released):
    header = rows(mcpen(*arguments, "--format", "csv").stdout)[0]
    assert header[header.index(last_released) + 1 :][:3] == RANGE


def test_new_columns_come_last_in_the_summary_of_picks(mcpen):
    mcpen("export", "--picks", "-o", "picks")
    header = rows(Path("picks/picks-summary.csv").read_text(encoding="utf-8-sig"))[0]
    assert header[-6:] == ["note", "file", *RANGE, "query"]


@pytest.mark.parametrize("column", RANGE)
def test_verify_checks_the_range_and_its_ends(mcpen, column):
    mcpen("verify")
    with closing(sqlite3.connect("mcpen.db")) as connection, connection:
        connection.execute(f"UPDATE plans SET {column} = {column} + 1 WHERE plan_id = 1")
    assert f"Its {column} is stored as" in mcpen("verify", status=1).output
