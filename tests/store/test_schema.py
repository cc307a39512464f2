import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from mcpen.model.criteria import CRITERIA
from mcpen.store.tables import BaseRow, PlanRow
from tests.conftest import solve_into

COLUMNS = [criterion.column for criterion in CRITERIA]
PUBLIC_VIEWS = {
    "v_runs": "run_id instance method seed districts seats min_seats max_seats status mal_bound"
    " mal_best proven evaluations seconds started_at",
    "v_archives": "run_id region districts seats plans is_leading exact thinned",
    "v_plans": "plan_id run_id kind name fingerprint region districts seats " + " ".join(COLUMNS),
    "v_districts": "plan_id district region seats population gap units largest_unit",
    "v_assignments": "plan_id unit_id unit region district seats",
    "v_picks": "plan_id name note",
}


def test_the_models_match_schema_sql(town):
    names = {row[0] for row in town.rows("SELECT name FROM sqlite_master WHERE type = 'table'")}
    assert names - {"sqlite_sequence"} == set(BaseRow.metadata.tables)
    for name, table in BaseRow.metadata.tables.items():
        declared = town.rows("SELECT * FROM pragma_table_info(?)", [name])
        assert [(c["name"], bool(c["pk"]), not (c["notnull"] or c["pk"])) for c in declared] == [
            (column.name, column.primary_key, column.nullable) for column in table.columns
        ]
    assert list(PlanRow.model_fields)[-len(COLUMNS) :] == COLUMNS


@pytest.mark.parametrize("view", PUBLIC_VIEWS)
def test_the_public_views_keep_their_columns(town, view):
    assert set(PUBLIC_VIEWS[view].split()) <= set(town.columns(view))


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 shell")
def test_the_views_work_in_the_stock_shell(town):
    sql = "".join(f"SELECT count(*) FROM (SELECT * FROM {view});" for view in PUBLIC_VIEWS)
    shell = subprocess.run(["sqlite3", town.path, sql], capture_output=True, text=True, check=True)
    assert shell.stdout.split() == [str(len(town.rows(f"SELECT * FROM {v}"))) for v in PUBLIC_VIEWS]


def test_the_views_agree_with_each_other(town):
    rows = town.rows(
        """SELECT p.mal, p.mal_max, sum(abs(gap)) / 2, max(abs(gap)), p.seats - sum(d.seats),
                  sum(d.population)
                    - (SELECT sum(population) FROM v_assignments WHERE plan_id = p.plan_id)
           FROM v_plans p JOIN v_districts d USING (plan_id) GROUP BY plan_id"""
    )
    assert len(rows) == len(town.plans("1")) > 0
    for mal, mal_max, *derived in rows:
        assert derived == [pytest.approx(mal), mal_max, 0, 0]


def test_a_second_run_stores_no_instance_or_district_again(town, town_folder):
    count = "SELECT (SELECT count(*) FROM units), (SELECT count(*) FROM districts)"
    before = tuple(town.rows(count)[0])
    second = solve_into(town.path, town_folder)
    assert tuple(town.rows(count)[0]) == before
    assert town.run() == second


def test_the_id_of_a_deleted_plan_is_not_used_again(town, town_folder):
    last = town.plans("1 ORDER BY plan_id DESC")[0].plan_id
    with closing(sqlite3.connect(town.path, isolation_level=None)) as connection:
        for table in ("plan_districts", "plan_parts", "plans"):
            connection.execute(f"DELETE FROM {table} WHERE plan_id = ?", [last])
    solve_into(town.path, town_folder)
    assert town.plans("plan_id = ?", [last]) == []
