"""The library does what the commands do, and says what they say."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from typer.main import get_command

import mcpen as library
from mcpen.cli.app import app
from tests.formats.layers import write_ward_graph

ROOT = Path(__file__).parents[1]


@pytest.fixture
def path(tmp_path):
    return shutil.copyfile(ROOT / "tests/store/version-1-full.db", tmp_path / "mcpen.db")


@pytest.fixture
def study(path):
    with library.Study(path) as opened:
        yield opened


def test_each_command_has_a_documented_call():
    spelled = {"show": "districts", "import": "import_instance"}
    page = (ROOT / "docs/library.md").read_text(encoding="utf-8")
    for command in get_command(app).commands:
        name = spelled.get(command, command)
        assert name in library.__all__ or hasattr(library.Study, name), command
        assert f"`{name}(" in page, command


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("edit fairest --improve D", lambda study: study.edit("fairest", improve="D")),
        ("report --region R0", lambda study: study.report(region="R0")),
        ("simulate --archive --region R0", lambda s: s.simulate(archive=True, region="R0")),
    ],
)
def test_a_call_gives_its_commands_json_and_notes(mcpen, path, study, command, call):
    printed = mcpen(*command.split(), "--db", path, "--format", "json")
    assert json.loads(json.dumps(call(study))) == json.loads(printed.stdout)
    assert study.notes == printed.stderr.splitlines()


def test_an_edit_is_saved(study):
    best = study.edit("max D", improve="D")["improvements"][0]
    saved = study.edit("max D", f"{best['unit_id']}={best['target']}", save=True)["plan"]
    assert study.plan(saved["plan_id"]).parent_id == study.plan("max D").plan_id


def test_the_explaining_sql_gives_the_answer(study):
    (row,) = study.sql(study.explain("max T", region="R0"))
    assert row["plan_id"] == study.query("max T", region="R0").plans[0].plan_id


def test_verify_lists_faults(study, path):
    assert study.verify() == []
    plan_id = study.plan("fairest").plan_id
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE plans SET g = g + 1 WHERE plan_id = ?", [plan_id])
    assert [fault["plan_id"] for fault in study.verify()] == [plan_id]


def test_a_run_with_picks_is_only_deleted_by_force(study):
    study.delete_run(3)
    with pytest.raises(library.InputError, match="the pick 'south'"):
        study.delete_run(1)
    assert [run.run_id for run in study.runs()] == [1, 2]
    study.delete_run(1, force=True)
    assert [run.run_id for run in study.runs()] == [2]


def test_evaluate_says_where_it_saved(study, tmp_path):
    study.export("fairest", tmp_path / "plan.csv")
    plan_id = study.evaluate(tmp_path / "plan.csv", save="again")["plan_id"]
    assert study.notes[-1] == f"Saved as 'again': plan {plan_id} of run 2."


def test_solve_and_check_log_what_they_mended(mcpen, town_folder, tmp_path, caplog):
    folder = shutil.copytree(town_folder, tmp_path / "town")
    header, *borders = (folder / "adjacency.csv").read_text().splitlines()
    kept = [border for border in borders if "000000" not in border]
    (folder / "adjacency.csv").write_text("\n".join([header, *kept]))
    assert "pieces" in library.check(folder)[0]["problem"]

    printed = mcpen("check", folder, "--link-islands", "--format", "json")
    caplog.clear()
    assert library.check(folder, link_islands=True) == json.loads(printed.stdout)
    *mended, _ = caplog.messages
    assert mended and caplog.messages == printed.stderr.splitlines()
    caplog.clear()
    library.solve(folder, db="a.db", link_islands=True, only="R1", allocation="current")
    assert caplog.messages[:-1] == mended and "the lists are" in caplog.messages[-1]


def test_an_imported_graph_passes_the_check(tmp_path):
    nodes = [{"id": n, "population": 10 + n, "x": 1000 * n, "y": 5000} for n in range(2)]
    graph = {"nodes": nodes, "adjacency": [[{"id": 1}], [{"id": 0}]]}
    (tmp_path / "graph.json").write_text(json.dumps(graph))
    library.import_instance(tmp_path / "graph.json", tmp_path / "map", population="population")
    assert library.check(tmp_path / "map")[0]["units"] == 2


def test_a_plan_is_evaluated_with_no_run(mcpen, tmp_path):
    graph = write_ward_graph(tmp_path / "graph.json")
    scored = library.evaluate("CD", graph, districts=2)
    assert [row["population"] for row in scored["district_rows"]] == [1200 + 950 + 1010, 3640]
    printed = mcpen("evaluate", "CD", "--instance", graph, "--districts", 2, "--format", "json")
    assert [json.loads(json.dumps(scored))] == json.loads(printed.stdout)
    assert not (tmp_path / "mcpen.db").exists()
