"""Files of format 1, which the release wrote."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from mcpen import Study
from mcpen.cli import completion
from mcpen.errors import ReadOnlyError
from mcpen.model.validation import Breach, BreachKind
from mcpen.store.connection import connect
from mcpen.store.database import Database
from mcpen.store.migrations import upgrade
from mcpen.store.owners import this_process
from tests.instances import write_folder
from tests.processes import ask

HERE = Path(__file__).parent
FILES = ["version-1.db", "version-1-full.db"]
SCHEMA = "SELECT type, name, tbl_name, sql FROM sqlite_master ORDER BY type, name"


def change(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def columns(path, name):
    return [row[0] for row in ask(path, f"SELECT name FROM pragma_table_info('{name}')")]


@pytest.mark.parametrize("name", FILES)
def test_every_table_and_view_keeps_its_columns_and_rows(name, tmp_path, mcpen):
    path = shutil.copyfile(HERE / name, tmp_path / "mcpen.db")
    old = shutil.copyfile(HERE / name, tmp_path / "old.db")
    assert "No faults" in mcpen("verify").stdout
    assert ask(path, "PRAGMA user_version") == [(2,)]
    for kind, table, _, _ in ask(old, SCHEMA):
        if kind == "index":
            continue
        names = columns(old, table)
        assert columns(path, table)[: len(names)] == names
        kept = ", ".join(f'"{name}"' for name in names if name != "scored")
        before, after = (ask(file, f"SELECT {kept} FROM {table}") for file in (old, path))
        assert sorted(after, key=repr) == sorted(before, key=repr)
    scored = (ask(file, "SELECT scored FROM v_runs ORDER BY run_id") for file in (old, path))
    assert all(after.startswith(before) for (before,), (after,) in zip(*scored, strict=True))


def test_an_upgraded_file_has_the_schema_of_a_new_one(hamlet, tmp_path):
    Database(tmp_path / "new.db", create=True).close()
    for sql in (SCHEMA, "PRAGMA user_version", "PRAGMA application_id", "PRAGMA auto_vacuum"):
        assert ask(hamlet.path, sql) == ask(tmp_path / "new.db", sql)


def test_picks_notes_and_edits_work_afterwards(tmp_path):
    with Study(shutil.copyfile(HERE / "version-1.db", tmp_path / "mcpen.db")) as study:
        assert [(pick.name, pick.note, pick.plan.kind) for pick in study.picks()] == [
            ("fairest", "the lowest MAL", "national"),
            ("by_hand", "", "edited"),
        ]
        assert study.query("min MAL").plans[0].name == "fairest"
        assert study.plan("proposal").kind == "reference"
        assert sum(row["seats"] for row in study.simulate("by_hand")) == 9


def test_a_new_run_takes_no_id_that_a_deleted_one_had(mcpen, old_file, town_folder):
    mcpen("solve", town_folder)
    # The release had made and deleted run 4, with the plans up to 71.
    assert ask(old_file, "SELECT run_id, min(plan_id) FROM plans WHERE run_id > 3") == [(5, 72)]
    mcpen("verify")


def test_breaches_gain_their_data(hamlet):
    broken = hamlet.references(hamlet.run(2))["broken"]
    assert hamlet.breaches(broken) == [
        Breach(BreachKind.DISCONNECTED, ("1",), ("003002",), numbers={"pieces": 2}),
        Breach(BreachKind.CROSSES_REGIONS, ("1",), ("003002",), ("R0", "R1")),
    ]


@pytest.mark.parametrize(
    ("damage", "name", "sentence", "kind", "numbers"),
    [
        (
            "UPDATE plan_districts SET seats = 7 WHERE (plan_id, number) = (11, 1)",
            "current",
            "District 1 has 7 seats; the rules say at most 3.",
            "too_many_seats",
            {"seats": 7, "limit": 3},
        ),
        (
            "UPDATE runs SET seats = 10",
            "current",
            "It has 4 districts and 9 seats, not 4 and 10.",
            "wrong_totals",
            {"districts": 4, "seats": 9, "due_districts": 4, "due_seats": 10},
        ),
        (
            "UPDATE plan_districts SET seats = 3 WHERE plan_id = 29",
            "north",
            "Its districts/seats, 2/6, leave the other regions 2/3, which cannot work.",
            "remainder_does_not_fit",
            {"districts": 2, "seats": 6, "other_districts": 2, "other_seats": 3},
        ),
        (
            "",
            "north",
            "The leading allocation gives it 7 seats, but 2 districts hold at most 6.",
            "seats_do_not_fit",
            {"districts": 2, "seats": 7, "min_seats": 2, "max_seats": 3},
        ),
        ("", "current", "No district holds Atlantis.", None, None),
    ],
)
def test_each_old_sentence_stays_beside_its_data(old_file, damage, name, sentence, kind, numbers):
    change(old_file, f"{damage}; INSERT INTO breaches VALUES (2, '{name}', 1, '{sentence}')")
    Database(old_file).close()
    columns = "breach, breach_kind, breach_numbers"
    (row,) = ask(old_file, f"SELECT {columns} FROM v_breaches WHERE name = '{name}'")
    assert (row[0], row[1], json.loads(row[2] or "null")) == (sentence, kind, numbers)


@pytest.mark.parametrize("name", FILES)
def test_criteria_that_a_release_lacked_are_filled_in(name, tmp_path):
    """The release's own values, from its compiled search, are what must come back."""
    path = shutil.copyfile(HERE / name, tmp_path / "mcpen.db")
    values = "SELECT plan_id, cut_edges, deviation, splits, moved, polsby_popper FROM plans"
    expected = ask(path, values)
    change(
        path,
        "UPDATE plans SET cut_edges = 0, deviation = 0, splits = NULL, moved = NULL,"
        " polsby_popper = NULL; UPDATE runs SET scored = 'mal,mal_max,d,g,t,minority'",
    )
    with Database(path) as database:
        assert "deviation" in [criterion.column for criterion in database.run().scored]
    assert ask(path, values) == expected


@pytest.mark.parametrize("failure", [sqlite3.OperationalError("no room"), KeyboardInterrupt()])
def test_a_failed_upgrade_changes_nothing(mcpen, old_file, monkeypatch, failure):
    def fail(migration):
        migration.connection.execute("DELETE FROM picks")
        raise failure

    before = old_file.read_bytes()
    monkeypatch.setattr(upgrade, "STEPS", [*upgrade.STEPS, fail])
    if isinstance(failure, KeyboardInterrupt):
        with pytest.raises(KeyboardInterrupt):
            Database(old_file)
    else:
        assert "left as it was" in mcpen("picks", status=2).stderr
    assert old_file.read_bytes() == before
    assert list(old_file.parent.iterdir()) == [old_file]


def test_an_upgrade_that_cannot_commit_leaves_no_backup(mcpen, old_file, monkeypatch):
    monkeypatch.setattr("mcpen.store.opening.connect", partial(connect, wait=0))
    with closing(sqlite3.connect(old_file)) as shell:
        half_read = shell.execute("SELECT * FROM plans")
        assert "Close the other programs" in mcpen("picks", status=2).stderr
        half_read.close()
    assert list(old_file.parent.iterdir()) == [old_file]


def test_tab_and_another_run_s_input_upgrade_nothing(mcpen, old_file, tmp_path):
    before, context = old_file.read_bytes(), SimpleNamespace(params={"db": old_file})
    assert completion.plans(context, "") == []
    with Database(old_file, if_older="copy") as database:
        instance = database.instance(database.run(2))
    for number, plan in enumerate([f"run:2@{old_file}", "current"]):
        toml = f"districts = 4\nseats = 9\nmin_seats = 2\nmax_seats = 3\nallocation = '{plan}'"
        mcpen("check", write_folder(tmp_path / str(number), instance, toml))
    assert (old_file.read_bytes(), list(tmp_path.glob("mcpen.db*"))) == (before, [old_file])
    mcpen("runs")
    assert "current" in completion.plans(context, "")


def test_a_file_from_before_a_revision_of_the_format_is_brought_up_to_it(mcpen, old_file, tmp_path):
    Database(old_file).close()
    expected = [ask(old_file, sql) for sql in (SCHEMA, "SELECT * FROM v_plans")]
    change(
        old_file,
        "DROP VIEW mcpen_revision; DROP VIEW v_bounds; DROP TABLE bounds;"
        "PRAGMA foreign_keys = OFF; DROP VIEW v_plans; DROP TABLE picks;"
        "CREATE TABLE picks (plan_id INTEGER PRIMARY KEY, name, note);"
        f"ATTACH '{old_file}.v1.bak' AS old; INSERT INTO picks SELECT * FROM old.picks;"
        "UPDATE plans SET deviation_range = 0, deviation_high = 0, deviation_low = 0;"
        "UPDATE runs SET scored = replace(scored, ',deviation_range', '')",
    )
    assert "mcpen.db.v2.bak" in mcpen("verify").stderr
    assert [ask(old_file, sql) for sql in (SCHEMA, "SELECT * FROM v_plans")] == expected
    assert "Upgrading" not in mcpen("runs").stderr


def test_the_backup_is_whole_as_private_as_the_file_and_overwrites_nothing(old_file, tmp_path):
    plans = ask(old_file, "SELECT * FROM v_plans")
    old_file.chmod(0o600)
    (tmp_path / "mcpen.db.v1.bak").write_text("mine")
    for _ in range(2):
        Database(old_file).close()
    backup = tmp_path / "mcpen.db.v1-2.bak"
    assert (ask(backup, "PRAGMA user_version"), ask(backup, "SELECT * FROM v_plans")) == (
        [(1,)],
        plans,
    )
    assert (backup.stat().st_mode & 0o777, len(list(tmp_path.iterdir()))) == (0o600, 3)
    assert (tmp_path / "mcpen.db.v1.bak").read_text() == "mine"


def test_what_a_user_added_to_the_file_stays(old_file):
    change(
        old_file,
        "CREATE TABLE mine (x); INSERT INTO mine VALUES (7); CREATE INDEX by_d ON plans (d);"
        "CREATE VIEW best AS SELECT count(*) FROM v_plans JOIN plans USING (plan_id)",
    )
    Database(old_file).close()
    assert ask(old_file, "SELECT * FROM mine, best") == [(7, 51)]
    assert ask(old_file, "SELECT tbl_name FROM sqlite_master WHERE name = 'by_d'") == [("plans",)]


def test_a_user_s_own_columns_stay_and_hinder_nothing(mcpen, old_file):
    tables = [name for kind, name, _, _ in ask(old_file, SCHEMA) if kind == "table"]
    tables.remove("sqlite_sequence")
    change(
        old_file,
        "".join(f"ALTER TABLE {table} ADD COLUMN tag;" for table in tables)
        + """ALTER TABLE plans ADD COLUMN "my, ""odd"" (one" NOT NULL DEFAULT 'a,)' CHECK (d >= 0);
        UPDATE plans SET tag = plan_id; CREATE INDEX by_tag ON plans (tag)""",
    )
    mcpen("pick", "max T", "--name", "new", "--run", 2)
    mcpen("verify")
    sql = """SELECT count(*) FROM plans WHERE tag = plan_id AND "my, ""odd"" (one" = 'a,)'"""
    assert ask(old_file, sql) == [(51,)]
    assert all("tag" in columns(old_file, table) for table in tables)


def test_what_a_user_named_as_the_new_format_does_is_renamed(mcpen, old_file):
    change(
        old_file,
        "CREATE TABLE Fronts (x); INSERT INTO fronts VALUES (7); CREATE TABLE fronts_user (y);"
        "CREATE VIEW seven AS SELECT x FROM fronts; CREATE VIEW bounds AS SELECT 8;"
        "CREATE INDEX regional_plans ON plans (d); ALTER TABLE runs ADD COLUMN name DEFAULT 'same'",
    )
    assert "table fronts becomes fronts_user_2" in mcpen("verify").stderr
    assert ask(old_file, "SELECT * FROM seven, fronts_user_2, bounds_user") == [(7, 7, 8)]
    assert ask(old_file, "SELECT DISTINCT name, name_user FROM runs") == [(None, "same")]


def test_a_file_as_the_release_wrote_it_has_nothing_to_rename(mcpen, old_file):
    assert "Your own" not in mcpen("runs").stderr


def test_earlier_damage_is_left_for_verify_to_report(mcpen, old_file):
    change(old_file, "DELETE FROM plans WHERE plan_id = 31")
    assert "point to nothing" in mcpen("verify", status=1).stdout


@pytest.mark.parametrize(
    ("owner", "seen", "lives"),
    [
        (this_process(), "-1 day", True),
        ("1 1.00 elsewhere", "-1 second", True),
        ("1 1.00 elsewhere", "-1 day", False),
        (f"1 1.00 {this_process().split(' ', 2)[2]}", "-1 second", False),
    ],
    ids=["live here", "live elsewhere", "dead elsewhere", "dead here"],
)
def test_a_file_is_left_alone_while_an_older_mcpen_solves_in_it(old_file, owner, seen, lives):
    change(
        old_file,
        f"UPDATE runs SET status = 'running', owner = '{owner}',"
        f" seen_at = datetime('now', '{seen}') WHERE run_id = 3",
    )
    before = old_file.read_bytes()
    with Study(old_file, run=3) as study:
        assert study.runs()[-1].status == ("running" if lives else "interrupted")
        plan = study.query("min D", region="R0").plans[0]
        if lives:
            with pytest.raises(ReadOnlyError, match="still solving run 3"):
                study.pick(plan, "compact")
        else:
            study.pick(plan, "compact")
    assert (old_file.read_bytes() == before) == lives


def test_an_unfinished_run_answers_queries_and_stays_unfinished(mcpen, old_file):
    mcpen("query", "min MAL", "--run", 3)
    assert ask(old_file, "SELECT status FROM runs WHERE run_id = 3") == [("interrupted",)]


# Root may write anywhere. So the commands run once to import all that they need, from folders
# that only root may be able to read, and then again as nobody.
AS_NOBODY = """
import json, os, pathlib, sys
from typer.testing import CliRunner
from mcpen.cli.app import app
import mcpen.store.schema as schema

def run(database):
    results = [CliRunner().invoke(app, [*c, "--db", database]) for c in json.loads(sys.argv[1])]
    return [(result.exit_code, result.stdout, result.stderr) for result in results]

writable = run("writable.db")
schema.resource = pathlib.Path  # The copy of schema.sql in the working folder.
if os.getuid() == 0:
    os.setuid(65534)
print(json.dumps([writable, run("locked/mcpen.db")]))
"""
READS = [
    ["picks", "--format", "json"],
    ["sql", "SELECT breach_kind, breach_units FROM v_breaches"],
    ["query", "min D", "--region", "R0", "--explain"],
    ["query", "min MAL", "--format", "csv"],
    ["export", "current", "-o", "-"],
    ["verify"],
]
WRITES = [["pick", "min D", "--region", "R1", "--name", "x"], ["runs", "--delete", "1", "--yes"]]


@pytest.mark.parametrize(("file_mode", "folder_mode"), [(0o444, 0o777), (0o666, 0o555)])
def test_a_file_that_cannot_be_written_is_read_and_left_as_it_is(file_mode, folder_mode):
    with tempfile.TemporaryDirectory() as name:  # pytest's folders are closed to other users.
        folder = Path(name)
        locked, scratch = folder / "locked", folder / "scratch"
        locked.mkdir()
        scratch.mkdir()
        for target in (folder / "writable.db", locked / "mcpen.db"):
            shutil.copyfile(HERE / FILES[1], target)
        shutil.copyfile(HERE.parents[1] / "schema.sql", folder / "schema.sql")
        modes = {folder: 0o755, scratch: 0o777, locked / "mcpen.db": file_mode, locked: folder_mode}
        for place, mode in modes.items():
            place.chmod(mode)
        done = subprocess.run(
            [sys.executable, "-c", AS_NOBODY, json.dumps(READS + WRITES)],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(scratch)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        writable, read_only = json.loads(done.stdout)
        for (_, expected, _), (status, output, errors) in zip(
            writable[: len(READS)], read_only, strict=False
        ):
            assert (status, output) == (0, expected), errors
        for status, _, errors in read_only[len(READS) :]:
            assert status == 2 and "read-only" in errors
        assert (locked / "mcpen.db").read_bytes() == (HERE / FILES[1]).read_bytes()
        assert [*locked.iterdir(), *scratch.iterdir()] == [locked / "mcpen.db"]


def test_a_breach_is_worded_from_its_data_if_it_has_any(old_file, mcpen):
    change(old_file, "INSERT INTO breaches VALUES (2, 'current', 1, 'No district holds Atlantis.')")
    Database(old_file).close()
    change(old_file, "UPDATE breaches SET breach = 'Old words.' WHERE kind NOT NULL")
    assert "District 1 is in 2 pieces" in mcpen("show", "broken").stdout
    for command in (("show", "current"), ("report",)):
        assert "No district holds Atlantis." in " ".join(mcpen(*command).stdout.split())
