"""The examples in the docs work."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from mcpen.cli.app import app

ROOT = Path(__file__).parents[2]
SLOW_EXAMPLES = "verify", "report", "sweep", "solve"


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    found = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found


@pytest.fixture
def _chile_here(chile_path, tmp_path):
    shutil.copy(chile_path, tmp_path / "mcpen.db")


def follow(mcpen, lines):
    for line in lines:
        program, *arguments = shlex.split(re.sub(r" > \w+\.csv$", "", line), comments=True)
        assert (
            program == "mcpen" and mcpen(*arguments, status=int(line.endswith("# exits 1"))).output
        )


@pytest.mark.usefixtures("_chile_here")
@pytest.mark.parametrize(
    "page",
    [
        "queries.md",
        "proofs.md",
        "elections.md",
        "audit.md",
        "labels.md",
        "report.md",
        pytest.param("sweeps.md", marks=pytest.mark.slow),
        pytest.param("brief.md", marks=pytest.mark.slow),
    ],
)
def test_the_commands_in_a_guide(mcpen, page):
    follow(mcpen, "".join(blocks(page, "sh")).splitlines())


@pytest.mark.usefixtures("_chile_here")
def test_the_commands_in_the_readme(mcpen):
    """The database here is Chile's, solved already; the UI has tests of its own."""
    lines = blocks("../README.md", "sh")[1].splitlines()
    follow(mcpen, [line for line in lines if shlex.split(line, True)[1:] not in ([], ["solve"])])


@pytest.mark.usefixtures("_chile_here")
@pytest.mark.parametrize("is_slow", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_example_in_each_command_s_help(mcpen, tmp_path, is_slow):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    names = (command.name for command in app.registered_commands)
    commands = [name for name in names if (name in SLOW_EXAMPLES) == is_slow]
    for name in sorted(commands, key="solve".__eq__):  # A new run would answer for the others.
        _, example = " ".join(mcpen(name, "--help").stdout.split()).split("Example: ")
        follow(mcpen, [re.split(" (?:Arguments|Options):", example)[0]])


def test_the_command_reference_is_up_to_date():
    page = runpy.run_path(ROOT / "docs/commands.py")["page"]()
    assert (ROOT / "docs/commands.md").read_text(encoding="utf-8") == page


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sim", ["simulate"]),
        ("solve --no-", ["--no-regions", "--no-defaults"]),
        ("simulate --rule s", ["sainte-lague"]),
        ("show cu", ["current"]),
        ("query --region R", ["R0", "R1"]),
    ],
)
def test_the_shell_completes(town, typed, offered):
    asked = {"COMP_WORDS": f"mcpen {typed}", "COMP_CWORD": str(len(typed.split()))}
    variables = (
        os.environ | asked | {"_MCPEN_COMPLETE": "complete_bash", "MCPEN_DB": str(town.path)}
    )
    answer = subprocess.check_output([sys.executable, "-m", "mcpen"], env=variables, text=True)
    assert answer.split() == offered


@pytest.mark.usefixtures("_chile_here")
def test_the_ten_sql_queries(mcpen):
    mcpen("pick", "min D given MAL*", "--name", "compact")
    assert len(blocks("sql.md", "sql")) == 10
    for sql in blocks("sql.md", "sql"):
        assert len(mcpen("sql", "--format", "csv", "--", sql).stdout.splitlines()) > 1, sql


def test_every_column_of_every_view_is_described(town):
    rows = (ROOT / "docs/sql.md").read_text(encoding="utf-8").splitlines()
    for view, columns in town.views().items():
        row = next(row for row in rows if row.startswith(f"| `{view}`"))
        assert set(columns) <= set(re.findall(r"\w+", row))


def test_the_library_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("library.md", "python")[0], {})
    assert "better" in capsys.readouterr().out
    assert (tmp_path / "maule.csv").read_text(encoding="utf-8-sig").count("\n") == 31


@pytest.mark.slow
def test_all_the_library_s_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks("library.md", "python")), {})
    assert 'lang="es"' in (tmp_path / "proposal.html").read_text(encoding="utf-8")
