import json
from pathlib import Path

import pytest

from mcpen.services.sql import export_sql, run_sql


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM plans",
        "DROP VIEW v_plans",
        "ATTACH 'new.db' AS other",
        "VACUUM INTO 'new.db'",
        "PRAGMA user_version = 9",
        "SELECT 1; DELETE FROM plans",
        "SELEC 1",
        "",
    ],
)
def test_it_only_reads(mcpen, town, sql):
    before = town.path.read_bytes()
    assert mcpen("sql", sql, status=2).stderr
    assert (town.path.read_bytes(), [path.name for path in Path().iterdir()]) == (
        before,
        ["mcpen.db"],
    )


def test_json_keeps_columns_with_one_name_apart(mcpen, town):
    rows = json.loads(
        mcpen("sql", "SELECT 1 AS a, x'ff' AS a, NULL AS b", "--format", "json").stdout
    )
    assert rows == [{"a": 1, "a_2": "ff", "b": None}]


def test_csv_has_every_row_and_one_header(mcpen, town):
    count = (
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12000) "
        "SELECT i FROM n"
    )
    assert mcpen("sql", count, "--format", "csv").stdout.split() == [
        "i",
        *map(str, range(1, 12001)),
    ]


def test_an_endless_query_can_be_cancelled(town):
    endless = (
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"
    )
    with pytest.raises(KeyboardInterrupt):
        run_sql(town, endless, cancelled=lambda: True)


@pytest.mark.parametrize(("limit", "is_cut"), [(2, True), (3, False)])
def test_a_result_says_if_it_was_cut_and_is_exported_whole(town, tmp_path, limit, is_cut):
    result = run_sql(town, "SELECT column1 AS n FROM (VALUES (1), (2), ('=3'))", limit)
    assert (len(result.rows), result.is_cut, bool(result.notes)) == (limit, is_cut, is_cut)
    export_sql(town, result, tmp_path / "out.csv", force=False)
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig").split() == ["n", "1", "2", "'=3"]
