"""The report's figures, against SQL and against the known values for Chile."""

import csv
import io
import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from mcpen.analysis.report.contents import build_report
from mcpen.analysis.report.maps import load_maps
from mcpen.model.instance import Instance
from mcpen.render.report.context import caveats
from mcpen.render.report.page import render_page
from mcpen.render.report.tables import report_tables
from mcpen.services.report import ReportResult, report_on_run
from mcpen.services.solve import solve_instance
from mcpen.store.database import Database
from mcpen.support.progress import Observer
from tests.conftest import solve_into
from tests.instances import grid, write_folder

SEATING = """WITH people AS (SELECT region, sum(population) AS people FROM v_units GROUP BY region),
shares AS (
    SELECT v.plan_id AS whole, people, p.seats,
        p.seats - 1.0 * people * r.seats / r.population AS excess
    FROM v_parts v JOIN v_plans p ON p.plan_id = v.part_id JOIN people ON people.region = p.region,
        v_runs r),
seating AS (
    SELECT whole, sum(a.people > b.people AND a.seats < b.seats) AS inversions,
        sum(a.excess * a.excess) AS squares
    FROM shares a JOIN shares b USING (whole) GROUP BY whole)"""
TIES = "mal, inversions, mal_max, d, g, t DESC, squares, fingerprint"
RULES = {"districts": 4, "seats": 10, "min_seats": 2, "max_seats": 4}


def tables(report):
    return ReportResult(report).as_json()


def reported(path, region=None):
    """Build the report, and put it through every kind of output."""
    with Database(path) as database:
        report = report_on_run(database, region=region).report
        assert "</html>" in render_page(report, load_maps(database, report))
    json.dumps(tables(report), allow_nan=False)
    assert all(table.rows for table in report_tables(report))
    return report


def solved_grid(folder, current=(), instance=None, **flags):
    instance = instance or grid(4, 3, regions=2)
    rows = [(u.id, *current[row]) for u in instance.units if (row := int(u.id[:3])) in current]
    write_folder(folder, instance, plans={"current": rows} if rows else None)
    solve_into(folder / "mcpen.db", folder, **(RULES | flags))
    return folder / "mcpen.db"


@pytest.fixture(scope="module")
def chile_tables(chile_path):
    return tables(reported(chile_path))


def test_the_current_plan_has_its_known_values(chile_tables):
    nation = chile_tables["current_regions"][-1]
    assert (nation["region"], round(nation["mal"], 4), nation["g"]) == (None, 9.9027, 3_288_691)
    districts = chile_tables["current_districts"]
    assert [line["district"] for line in districts] == list(range(1, 29))
    eighth = [round(districts[7][name], 2) for name in ("population_share", "seat_share", "gap")]
    assert eighth == [7.02, 5.16, 1.86]


def test_the_lowest_mal_adds_up(chile_tables):
    *regions, nation = chile_tables["lowest_mal_regions"]
    gaps = [line["gap"] for line in chile_tables["lowest_mal_districts"]]
    for total in (nation["mal"], sum(row["mal"] for row in regions), sum(map(abs, gaps)) / 2):
        assert round(total, 6) == 3.281785


def test_gains_are_positive_where_better(chile_path):
    gains = {row["criterion"]: row for row in tables(reported(chile_path, "maule:2/9"))["gains"]}
    known = {"mal": 1 - 0.06462 / 0.5805, "g": 1 - 62_219 / 94_736, "t": 210_806 / 134_055 - 1}
    for column, share in known.items():
        assert gains[column]["gain_percent"] == pytest.approx(100 * share, abs=0.01)


def test_every_best_plan_is_the_one_that_sql_finds(chile_path, chile_tables):
    with Database(chile_path) as database:
        seating = ", ".join(
            str(tuple(row)) for row in database.rows(f"{SEATING} SELECT * FROM seating")
        )
        for row in chile_tables["gains"] + chile_tables["trade_offs"]:
            goals = [row[key] for key in ("given", "criterion") if key in row]
            order = ", ".join("t DESC" if goal == "t" else goal for goal in goals)
            (found,) = database.rows(
                f"WITH seating (plan_id, inversions, squares) AS (VALUES {seating})"
                " SELECT * FROM v_plans LEFT JOIN seating USING (plan_id)"
                " WHERE kind IN ('archive', 'national') AND region IS :region"
                " AND coalesce(districts || '/' || seats = :size, 1)"
                f" ORDER BY {order}, {TIES} LIMIT 1",
                row,
            )
            assert found["plan_id"] == row["plan_id"]
            assert found[row["criterion"]] == row.get("value", row["best"])
    for row in chile_tables["trade_offs"]:
        assert row["loss_percent"] == pytest.approx(100 * abs(row["value"] / row["best"] - 1))


def test_the_terminal_report_fits_and_states_the_run(mcpen, chile_path):
    before = chile_path.read_bytes()
    text = mcpen("report", "--db", chile_path).stdout
    assert [line[:7] for line in text.splitlines() if len(line) > 80] == ["Repeat:"]
    for fact in ("28 districts, 155 seats", "seed 1", "population=population", "optimal MAL"):
        assert fact in text
    assert " Question " in text and "G grows" in text and "thinned" in text and "…" not in text
    assert chile_path.read_bytes() == before


def test_csv_holds_what_json_does(mcpen, town):
    data = json.loads(mcpen("report", "--format", "json").stdout)
    rows = list(csv.DictReader(io.StringIO(mcpen("report", "--format", "csv").stdout)))
    assert {row["table"] for row in rows} == {name for name in data if data[name]}
    best = [float(r["value"]) for r in rows if (r["table"], r["field"]) == ("gains", "best")]
    assert best == [row["best"] for row in data["gains"]]


def test_names_cannot_drive_the_terminal(mcpen, town):
    with closing(sqlite3.connect(town.path)) as connection, connection:
        connection.execute("UPDATE units SET name = ?", ["[/x]\x1b[31m"])
    text = mcpen("report").stdout
    assert "[/x]\\x1b[31m" in text and "\x1b" not in text


def test_optimal_is_said_only_when_proven(town):
    report = build_report(town, replace(town.run(), proven=False), None, "")
    assert not any("optimal" in table.title for table in report_tables(report))


def test_no_current_plan(tmp_path):
    report = reported(solved_grid(tmp_path))
    assert {row["gain_percent"] for row in tables(report)["gains"]} == {None}
    assert "There is no current plan to compare with." in caveats(report)


def test_a_current_plan_for_one_region(tmp_path):
    report = reported(solved_grid(tmp_path, {0: (1, 2), 1: (2, 3)}))
    assert [plan.region for plan in report.current.plans] == ["R0"]
    assert {row["region"] for row in tables(report)["gains"] if row["current_plan_id"]} <= {"R0"}
    assert "The current plan covers only R0." in caveats(report)


def test_a_current_plan_with_other_seats(tmp_path):
    report = reported(solved_grid(tmp_path, {row: (f"Row {row}", 2) for row in range(4)}))
    assert [line.seat_share for line in report.current.districts] == [25] * 4
    assert any("its own 8 seats" in caveat for caveat in caveats(report))


def test_a_change_from_zero_has_no_percentage(tmp_path):
    path = solved_grid(tmp_path, dict.fromkeys(range(4), (1, 10)), no_regions=True)
    report = reported(path)
    gains = {row["criterion"]: row for row in tables(report)["gains"]}
    assert [group.region for group in report.best_plans] == ["all"]
    assert (gains["g"]["current"], gains["g"]["gain_percent"]) == (0, None)


def test_units_that_are_all_alike(tmp_path):
    plain = grid(4, 3, regions=2)
    units = [replace(unit, population=10, x=0.0, y=0.0) for unit in plain.units]
    path = solved_grid(tmp_path, instance=Instance.of("flat", units, plain.borders), seats=8)
    assert {row["loss_percent"] for row in tables(reported(path))["trade_offs"]} == {0}


@pytest.mark.parametrize("criteria", ["cut_edges,d", "mal"])
def test_other_criteria(tmp_path, criteria):
    rows = tables(reported(solved_grid(tmp_path, criteria=criteria)))
    assert {row["criterion"] for row in rows["gains"]} == {"mal", *criteria.split(",")}
    assert {row["given"] for row in rows["trade_offs"]} <= {"mal", *criteria.split(",")}


def test_a_run_on_one_region(tmp_path):
    report = reported(solved_grid(tmp_path, only="R1"))
    assert report.lowest.national is None
    assert [group.region for group in report.best_plans] == ["R1"]


def test_a_run_that_stored_only_today_s_plan(mcpen, tmp_path, town_folder):
    class Interrupting(Observer):
        def stage(self, *_):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_instance(town_folder, {}, tmp_path / "mcpen.db", Interrupting())
    titles = [table.title for table in report_tables(reported(tmp_path / "mcpen.db"))]
    assert titles == ["The current plan, by region", "The current plan, by district"]
    assert "The run has stored no plans of its own." in mcpen("report").stdout
