"""Several programs on one file, and files that are not ours."""

import sqlite3
from contextlib import closing

import pytest

from mcpen import Study
from mcpen.cli.app import app
from tests.conftest import solve_into
from tests.processes import archives, ask, solving, wait_for

READERS = [
    ["query", "min MAL"],
    *([name, "current"] for name in ("show", "compare", "simulate", "unpick")),
    *([name] for name in ("picks", "report", "runs", "verify", "shortlist", "settled", "audit")),
    ["brief", "current", "-o", "brief.html"],
    ["sweep", "--run", "1"],
    ["pick", "current", "--name", "a"],
    ["export", "current", "-o", "-"],
    ["evaluate", "plan.csv"],
    ["edit", "current", "--improve", "D"],
    ["sql", "SELECT 1"],
    ["solve", "--resume"],
]


def all_districts(database):
    return database.load_plans(plan_id for (plan_id,) in database.rows("SELECT plan_id FROM plans"))


@pytest.mark.slow
def test_two_solves_a_picker_and_an_open_reader_share_a_file(city, town):
    path, flags = town.path, ["--effort", 0.06, "--archive-limit", 50, "--workers", 1]
    with solving(path, city, *flags) as one, solving(path, city, *flags) as other:
        wait_for(one, "Phase II")
        with closing(sqlite3.connect(path)) as shell, Study(path, run=1) as study:
            half_read = shell.execute("SELECT * FROM v_assignments")
            half_read.fetchone()
            plans = study.query("where D > 0 top 12", region="R0").plans
            for number, plan in enumerate(plans):
                study.pick(plan, f"pick_{number}")
            for process in (one, other):
                assert "locked" not in process.stderr.read() and process.wait() == 0
    assert ask(path, "SELECT count(*) FROM v_picks") == [(len(plans),)]
    assert archives(path, 2) == archives(path, 3) != set()


def test_every_command_that_reads_is_tried_here():
    commands = {command.name for command in app.registered_commands}
    assert commands - {arguments[0] for arguments in READERS} == {"import", "check"}


@pytest.mark.parametrize("arguments", READERS, ids=lambda arguments: arguments[0])
def test_reading_never_creates_a_database(mcpen, tmp_path, arguments):
    assert "no database" in mcpen(*arguments, status=2).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (None, "not an mcpen database"),
        ("CREATE TABLE runs (x)", "not an mcpen database"),
        ("PRAGMA journal_mode = WAL; CREATE TABLE runs (x)", "not an mcpen database"),
        (
            "PRAGMA application_id = 1296257093; PRAGMA user_version = 99; CREATE TABLE a (x)",
            "Upgrade",
        ),
    ],
)
def test_another_program_s_file_is_refused_untouched(mcpen, tmp_path, town_folder, script, message):
    path = tmp_path / "mcpen.db"
    if script:
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)
    else:
        path.write_text("id,district\n" * 200)
    before = path.read_bytes()
    for command in (["solve", town_folder], ["runs"]):
        assert message in mcpen(*command, status=2).stderr
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_deleting_a_run_frees_its_space_and_never_its_ids(mcpen, town, city, town_folder):
    size, first = town.path.stat().st_size, all_districts(town)
    solve_into(town.path, city, effort=0.01, archive_limit=200)
    ((last,),) = ask(town.path, "SELECT max(plan_id) FROM plans")
    assert town.path.stat().st_size > 1.3 * size
    mcpen("runs", "--delete", 2)
    assert town.path.stat().st_size < 1.1 * size and all_districts(town) == first
    assert solve_into(town.path, town_folder).run_id == 3
    assert ask(town.path, "SELECT min(plan_id) FROM plans WHERE run_id = 3")[0][0] > last
    mcpen("verify")


def test_deleting_asks_first_if_picks_would_go(mcpen, town, town_folder):
    mcpen("pick", "min D", "--region", "R0", "--name", "compact")
    solve_into(town.path, town_folder)
    mcpen("pick", "min MAL where includes(compact)", "--name", "around")
    mcpen("pick", "max T", "--name", "wide", "--run", 1)
    mcpen("edit", "current", "--move", "004000=5", "--save", "--run", 1)
    for typed in ("", "n\n"):
        result = mcpen("runs", "--delete", 1, status=1, typed=typed)
        assert "holds the pick 'wide', 1 edited plan," in result.stderr and len(town.runs()) == 2
    mcpen("runs", "--delete", 1, typed="y\n")
    assert [pick.name for pick in town.picks()] == ["compact", "around"]  # Run 2 builds on it.
    mcpen("verify")
    mcpen("runs", "--delete", 2, "--yes")
    assert ask(town.path, "SELECT count(*) FROM units") == [(0,)] and not town.picks()


def test_a_wait_for_a_lock_is_announced_and_can_be_stopped(town, town_folder):
    heeded = "import signal; signal.signal(signal.SIGTERM, signal.SIG_DFL)"
    with closing(sqlite3.connect(town.path, isolation_level=None)) as shell:
        shell.execute("BEGIN EXCLUSIVE")
        with solving(town.path, town_folder, prelude=heeded) as process:
            wait_for(process, "Waiting for another program")
            process.terminate()
            assert process.wait() == 130
