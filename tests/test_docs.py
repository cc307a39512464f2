"""The examples in the docs work."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from mcpen.query.console import views

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    found = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found


@pytest.fixture
def _chile_here(chile_path, tmp_path):
    shutil.copy(chile_path, tmp_path / "mcpen.db")


@pytest.mark.usefixtures("_chile_here")
def test_the_commands_in_the_query_guide(mcpen):
    for line in "".join(blocks("queries.md", "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "mcpen" and mcpen(*arguments).output


@pytest.mark.usefixtures("_chile_here")
def test_the_ten_sql_queries(mcpen):
    mcpen("pick", "min D given MAL*", "--name", "compact")
    assert len(blocks("sql.md", "sql")) == 10
    for sql in blocks("sql.md", "sql"):
        assert len(mcpen("sql", "--format", "csv", "--", sql).stdout.splitlines()) > 1, sql


def test_every_column_of_every_view_is_described(town):
    rows = (ROOT / "docs/sql.md").read_text(encoding="utf-8").splitlines()
    for view, columns in views(town).items():
        row = next(row for row in rows if row.startswith(f"| `{view}`"))
        assert set(columns) <= set(re.findall(r"\w+", row))


def test_the_library_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("library.md", "python")[0], {})
    assert "better" in capsys.readouterr().out
    assert (tmp_path / "maule.csv").read_text(encoding="utf-8-sig").count("\n") == 31


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
