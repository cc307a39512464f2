import json
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import fields

import pytest

from mcpen.model.setting_spec import flag
from mcpen.model.settings import Settings


def test_solve_ends_with_a_summary_and_a_command_that_works(mcpen, town_folder):
    result = mcpen("solve", town_folder)
    assert "Lowest MAL" in result.stdout and "Current plan" in result.stdout
    assert "Phase II" in result.stderr and "\x1b" not in result.output
    mcpen(*shlex.split(result.stderr.split("Next: mcpen")[1].splitlines()[0]))


def test_every_setting_is_a_flag(mcpen):
    assert {flag(field.name) for field in fields(Settings)} <= set(
        mcpen("solve", "--help").stdout.split()
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--max-seats", "5"], 1, "28 districts of at most 5 seats hold 140, not 155"),
        (["--criteria", "MLA"], 2, "did you mean MAL?"),
        (["--only", "Mawle"], 2, "did you mean Maule?"),
        (["--effort", "nan"], 2, "--effort is nan"),
        (["--workers", "0"], 2, "--workers is 0"),
        (["--method", "best"], 2, "hybrid or paper"),
        (["--allocation", "nothing.csv"], 2, "neither a file nor a plan"),
        (["--db", "nowhere/mcpen.db"], 2, "no folder nowhere"),
    ],
)
def test_bad_input_is_refused_before_a_database_is_made(
    mcpen, tmp_path, arguments, status, message
):
    assert message in mcpen("solve", *arguments, status=status).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_run_gives_the_command_that_repeats_it(mcpen, town):
    command = mcpen("runs", "--run", 1).stdout.split("Repeat:")[1]
    mcpen(*shlex.split(command)[1:])
    first, second = json.loads(mcpen("runs", "--format", "json").stdout)
    assert (first["settings"], first["mal_best"]) == (second["settings"], second["mal_best"])


def test_verify_exits_1_on_a_fault(mcpen, town):
    assert "No faults" in mcpen("verify").stdout
    with closing(sqlite3.connect(town.path, isolation_level=None)) as connection:
        connection.execute("UPDATE plans SET t = t + 1 WHERE plan_id = 9")
    assert "Its T is stored as" in mcpen("verify", status=1).stdout


def test_help_loads_no_heavy_library():
    script = "import sys, mcpen.cli.app; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "numba", "sqlmodel", "networkx", "pulp", "textual"} & set(
        loaded.stdout.split()
    )


def test_require_keeps_only_plans_within_the_bounds(mcpen, town_folder):
    mcpen(
        "solve", town_folder, "--require", "MAL <= 4 and D > 9km and T >= current", "--only", "R0"
    )
    plans = json.loads(mcpen("query", "where G >= 0", "--region", "R0", "--format", "json").stdout)
    (current,) = json.loads(mcpen("show", "current", "--region", "R0", "--format", "json").stdout)
    assert all(p["mal"] <= 4 and p["d"] > 9000 and p["t"] >= current["t"] for p in plans)


def test_bounds_that_nothing_meets_end_with_the_nearest_miss(mcpen, town, town_folder):
    (best,) = json.loads(mcpen("query", "min D", "--region", "R0", "--format", "json").stdout)
    result = mcpen("solve", town_folder, "--require", "D < 1km", status=1)
    assert "has no plan. Nearest miss" in result.stderr and f"D {best['d']:,.0f}," in result.stderr
    mcpen("verify")


def test_a_bound_under_the_region_s_own_gap_is_called_hopeless(mcpen, city):
    result = mcpen("solve", city, "--require", "MAL <= 0.0001", "--effort", 0.01, status=1)
    assert "MAL cannot be under" in result.stderr and "longer" not in result.stderr


def test_one_district_is_no_answer_where_the_region_was_to_be_divided(mcpen):
    result = mcpen("solve", "--only", "Coquimbo", "--require", "D <= 100km", status=1)
    assert "Coquimbo:2/6 has no plan" in result.stderr


@pytest.mark.parametrize("command", [["solve"], ["check"], ["evaluate", "plan.csv"]])
@pytest.mark.parametrize("rule", ["--keep-district", "--keep-whole"])
def test_a_keep_flag_given_twice_is_refused(mcpen, tmp_path, command, rule):
    assert f"{rule} is given 2 times" in mcpen(*command, rule, "A", rule, "B", status=2).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_second_require_replaces_the_first_with_a_warning(mcpen, town_folder):
    result = mcpen("solve", town_folder, "--require", "MAL < 0", "--require", "MAL < 99")
    assert "--require is given 2 times, and only the last counts: 'MAL < 99'" in result.stderr
