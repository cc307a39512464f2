import json
from pathlib import Path

import pytest

from mcpen.store.console import reading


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
    with pytest.raises(KeyboardInterrupt), reading(town, endless, cancelled=lambda: True):
        pass
