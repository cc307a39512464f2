import json
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from mcpen.model.criteria import QUANTITIES
from mcpen.store.database import Database
from mcpen.store.migrations.upgrade import current_format
from mcpen.store.records import PlanKind
from mcpen.store.tables import BaseRow
from tests.conftest import solve_into

RELEASED_VIEWS = {
    "v_runs": "run_id instance method seed districts seats min_seats max_seats status mal_bound"
    " mal_best proven evaluations seconds started_at criteria population instance_digest source"
    " settings versions scored",
    "v_allocations": "run_id allocation region districts seats is_leading",
    "v_archives": "run_id region districts seats plans is_leading exact thinned",
    "v_plans": "plan_id run_id kind name fingerprint region districts seats mal mal_max d g t"
    " cut_edges deviation splits moved polsby_popper minority parent_id",
    "v_districts": "plan_id district region seats population gap units largest_unit"
    " largest_unit_id",
    "v_assignments": "plan_id unit_id unit region district seats population",
    "v_parts": "plan_id region part_id",
    "v_breaches": "run_id name breach",
    "v_units": "run_id unit_id unit region population x y area perimeter subdivision minority"
    " minority_base baseline",
    "v_borders": "run_id a b length is_link",
    "v_pairs": "run_id a b rule",
    "v_votes": "run_id unit_id list votes",
    "v_picks": "plan_id name note",
}


@pytest.fixture
def blank(tmp_path):
    with Database(tmp_path / "blank.db", create=True) as database:
        yield database


def test_the_models_match_schema_sql(blank):
    names = {row[0] for row in blank.rows("SELECT name FROM sqlite_master WHERE type = 'table'")}
    assert names - {"sqlite_sequence"} == set(BaseRow.metadata.tables)
    for name, table in BaseRow.metadata.tables.items():
        declared = blank.rows("SELECT * FROM pragma_table_info(?)", [name])
        assert [(c["name"], bool(c["pk"]), not (c["notnull"] or c["pk"])) for c in declared] == [
            (column.name, column.primary_key, column.nullable) for column in table.columns
        ]


def test_schema_sql_has_the_format_that_the_steps_lead_to(blank):
    assert blank.rows("PRAGMA user_version")[0][0] == current_format()


def test_every_criterion_has_a_column(blank):
    wanted, stored = {quantity.column for quantity in QUANTITIES}, blank.columns("plans")
    assert set(stored[stored.index("parent_id") + 1 :]) == wanted <= set(blank.columns("v_plans"))


@pytest.mark.parametrize("view", RELEASED_VIEWS)
def test_the_released_columns_keep_their_names_and_places(blank, view):
    released = RELEASED_VIEWS[view].split()
    assert blank.columns(view)[: len(released)] == released


def test_the_kinds_of_plan_are_those_that_the_table_allows(blank):
    ((sql,),) = blank.rows("SELECT sql FROM sqlite_master WHERE name = 'plans'")
    assert set(re.findall(r"kind = '(\w+)'", sql)) == set(PlanKind)
    assert json.dumps(PlanKind.ARCHIVE) == '"archive"'


def test_the_store_uses_nothing_newer_than_sqlite_3_31():
    root = Path(__file__).parents[2]
    newer = re.compile(r'\biif\(|\bRETURNING\b|\bSTRICT\b|\bUPDATE \w+ SET [^"(;]*\bFROM\b|->>')
    files = [root / "schema.sql", *(root / "mcpen/store").rglob("*.py")]
    assert [file.name for file in files if newer.search(file.read_text(encoding="utf-8"))] == []


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 shell")
def test_the_views_work_in_the_stock_shell(town):
    sql = "".join(f"SELECT count(*) FROM (SELECT * FROM {view});" for view in RELEASED_VIEWS)
    shell = subprocess.run(["sqlite3", town.path, sql], capture_output=True, text=True, check=True)
    assert shell.stdout.split() == [
        str(len(town.rows(f"SELECT * FROM {v}"))) for v in RELEASED_VIEWS
    ]


def test_the_views_agree_with_each_other(town):
    rows = town.rows(
        """SELECT p.mal, p.mal_max, sum(abs(gap)) / 2, max(abs(gap)), p.seats - sum(d.seats),
                  sum(d.population)
                    - (SELECT sum(population) FROM v_assignments WHERE plan_id = p.plan_id)
           FROM v_plans p JOIN v_districts d USING (plan_id) GROUP BY plan_id"""
    )
    assert len(rows) == town.count_plans(town.run()) > 0
    for mal, mal_max, *derived in rows:
        assert derived == [pytest.approx(mal), mal_max, 0, 0]


def test_a_second_run_stores_no_instance_or_district_again(town, town_folder):
    count = "SELECT (SELECT count(*) FROM units), (SELECT count(*) FROM districts)"
    before = tuple(town.rows(count)[0])
    second = solve_into(town.path, town_folder)
    assert tuple(town.rows(count)[0]) == before
    assert town.run() == second


def test_the_id_of_a_deleted_plan_is_not_used_again(town, town_folder):
    last = town.run_plans(town.run())[-1].plan_id
    with closing(sqlite3.connect(town.path, isolation_level=None)) as connection:
        for table in ("plan_districts", "plan_parts", "plans"):
            connection.execute(f"DELETE FROM {table} WHERE plan_id = ?", [last])
    solve_into(town.path, town_folder)
    assert not town.stored_ids([last])
