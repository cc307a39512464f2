"""Flipped bits in a database. Whatever they hit, no command may end in a traceback."""

import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mcpen import Study
from mcpen.cli.app import app
from mcpen.errors import DatabaseError
from tests.processes import ask

RELEASED = Path(__file__).parent / "version-1-full.db"
COMMANDS = [
    ["verify"],
    ["runs"],
    ["runs", "--run", "2"],
    ["picks"],
    ["query", "min MAL"],
    ["query", "min D", "--region", "R0", "--format", "json"],
    ["show", "broken"],
    ["compare", "current", "min MAL"],
    ["export", "current", "-o", "plan.geojson", "--force"],
    ["simulate", "current"],
    ["evaluate", "plan.csv"],
    ["report", "--html", "report.html", "--force"],
    ["sql", "SELECT * FROM v_assignments"],
    ["pick", "max T", "--name", "wide"],
    ["unpick", "wide"],
    ["edit", "current", "--improve", "D"],
    ["runs", "--delete", "1", "--yes"],
]


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(metafunc.config.getoption("--flips")))


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    path = shutil.copyfile(RELEASED, tmp_path_factory.mktemp("damage") / "mcpen.db")
    with Study(path) as study:
        study.export("current", path.with_name("plan.csv"))
    return path


@pytest.fixture
def path(upgraded, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(upgraded.with_name("plan.csv"), tmp_path)
    return shutil.copyfile(upgraded, tmp_path / "mcpen.db")


def flip_in_file(path, rng):
    content = bytearray(path.read_bytes())
    used = [at for at, byte in enumerate(content) if byte]  # Most of a small file is padding.
    content[rng.choice(used)] ^= 1 << rng.randrange(8)
    path.write_bytes(content)


def flip_in_a_value(path, rng):
    """Hit each column alike, however few of the file's bytes it has."""
    sql = """SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c
        WHERE t.type = 'table' AND c.type IN ('TEXT', 'INTEGER') ORDER BY 1, 2"""
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute("PRAGMA ignore_check_constraints = ON")
        while not connection.total_changes:
            table, column = rng.choice(connection.execute(sql).fetchall())
            values = f"SELECT DISTINCT {column} FROM {table} WHERE {column} <> '' ORDER BY 1"
            if not (found := connection.execute(values).fetchall()):
                continue
            (old,), bit = rng.choice(found), 1 << rng.randrange(8)
            if isinstance(old, str):
                new, placeholder = bytearray(old.encode()), "CAST(? AS TEXT)"
                new[rng.randrange(len(new))] ^= bit
            else:
                new, placeholder = old ^ bit, "?"
            update = f"UPDATE OR IGNORE {table} SET {column} = {placeholder} WHERE {column} = ?"
            connection.execute(update, [new, old])


def test_the_commands_work_on_the_sound_file(path, mcpen):
    for command in COMMANDS:
        mcpen(*command)


def test_no_flipped_bit_ends_in_a_traceback(path, seed):
    rng = random.Random(seed)
    if seed % 6 == 5:
        shutil.copyfile(RELEASED, path)
    (flip_in_file if seed % 4 == 3 else flip_in_a_value)(path, rng)
    for command in COMMANDS:
        result = CliRunner().invoke(app, command, catch_exceptions=False)
        assert result.exit_code in (0, 1, 2) and (result.stderr or not result.exit_code)


@pytest.mark.parametrize(
    ("change", "command", "fault"),
    [
        ("units SET name = CAST(x'55ee6974' AS TEXT)", ["show", "current"], "units.name"),
        ("picks SET note = x'6e6f7465'", ["picks", "--format", "json"], "picks.note"),
        ("runs SET settings = 'z' || settings", ["runs"], "run 1 cannot be read"),
        ("runs SET scored = 'mam'", ["query", "min MAL"], "run 1 cannot be read"),
        ("outlines SET geometry = '{'", ["export", "current", "-o", "a.geojson"], "outlines have"),
        ("votes SET list = 'Rdd' WHERE unit_key % 2", ["simulate", "current"], "cannot be read"),
    ],
)
def test_a_command_blames_the_damage_and_verify_names_it(path, mcpen, change, command, fault):
    ask(path, f"UPDATE {change}")
    before = path.read_bytes()
    assert fault in mcpen("verify", status=1).stdout
    assert "is damaged" in mcpen(*command, status=2).stderr
    mcpen("sql", "SELECT * FROM v_plans")
    assert path.read_bytes() == before


@pytest.mark.parametrize(("letter", "fault"), [(b"a", "view v_plans"), (b"\xe5", "garbled name")])
def test_a_garbled_view_is_damage_too(path, mcpen, letter, fault):
    garbled = b"p.cut_edg" + letter + b"s, p.dev"
    path.write_bytes(path.read_bytes().replace(b"p.cut_edges, p.dev", garbled))
    assert fault in mcpen("picks", status=2).stderr


def test_a_plan_that_is_its_own_parent_does_not_hang_verify(path, mcpen):
    ask(path, "UPDATE plans SET parent_id = 33 WHERE plan_id = 33")
    assert "older than its parent" in mcpen("verify", status=1).stdout


@pytest.mark.parametrize(
    ("change", "call"),
    [
        ("runs SET settings = '['", Study.runs),
        ('runs SET numberings = \'{"FID": {"1": "?"}}\'', lambda s: s.evaluate("plan.csv")),
        ("outlines SET geometry = '{'", lambda study: study.export("current", "a.geojson")),
        ("votes SET list = 'Rdd' WHERE unit_key % 2", lambda study: study.simulate("current")),
    ],
)
def test_the_library_raises_its_own_error(path, change, call):
    ask(path, f"UPDATE {change}")
    with pytest.raises(DatabaseError, match="is damaged"), Study(path) as study:
        call(study)


def test_a_bug_is_not_blamed_on_a_sound_file(path, mcpen, monkeypatch):
    monkeypatch.setattr("mcpen.services.show.describe_plan", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        mcpen("show", "current")
    with pytest.raises(ZeroDivisionError), Study(path) as study:
        study.districts("current")


def test_a_large_file_is_checked_but_not_scored_again_after_a_bug(path, monkeypatch):
    monkeypatch.setattr("mcpen.services.show.describe_plan", lambda *_: 1 / 0)
    monkeypatch.setattr("mcpen.services.verify._MAX_RESCORED_UNASKED", 10)
    ask(path, "UPDATE plans SET cut_edges = cut_edges + 1")
    with Study(path) as study:
        assert study.verify()
        with pytest.raises(ZeroDivisionError):
            study.districts("current")
    ask(path, "UPDATE picks SET note = x'6e6f7465'")
    with pytest.raises(DatabaseError, match="is damaged"), Study(path) as study:
        study.districts("current")
