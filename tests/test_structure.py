"""The rules on the package's shape that import-linter cannot state."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import pytest

import mcpen

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "mcpen"
STATEMENT = re.compile(
    r"\b(SELECT\s|INSERT\s|UPDATE\s+\w+\s+SET|DELETE\s+FROM|PRAGMA\s|WHERE\s|ORDER BY\s"
    r"|(CREATE|ALTER|DROP)\s+(TABLE|VIEW|INDEX))"
)


@pytest.fixture(scope="module")
def nodes():
    """Each module's syntax nodes, by its path in the package."""
    return {
        path.relative_to(PACKAGE).as_posix(): list(ast.walk(ast.parse(path.read_bytes())))
        for path in sorted(PACKAGE.rglob("*.py"))
    }


def each(nodes, kind):
    return [(path, node) for path in nodes for node in nodes[path] if isinstance(node, kind)]


def may_hold_sql(path):
    return path.startswith("store/") or path == "query/stored/compiler.py"


def test_the_top_has_at_most_seven_modules():
    assert len(list(PACKAGE.glob("*.py"))) <= 7


def test_no_two_classes_share_a_name(nodes):
    places = defaultdict(list)
    for path, node in each(nodes, ast.ClassDef):
        places[node.name.lstrip("_")].append(path)
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}


def test_sql_is_written_only_in_the_store_and_the_compiler(nodes):
    docstrings = {node.value for _, node in each(nodes, ast.Expr)}
    found = {
        (path, node.value)
        for path, node in each(nodes, ast.Constant)
        if node not in docstrings and isinstance(node.value, str) and STATEMENT.search(node.value)
    }
    assert any(may_hold_sql(path) for path, _ in found)
    # The console opens with an example for the user to edit.
    outside = [path for path, _ in found if not may_hold_sql(path)]
    assert outside == ["tui/screens/sql.py"]


def test_sql_is_run_only_in_the_store_and_the_compiler(nodes):
    running = {"rows", "execute", "executemany", "executescript", "exec"}
    callers = {
        path
        for path, node in each(nodes, ast.Call)
        if node.args and isinstance(node.func, ast.Attribute) and node.func.attr in running
    }
    assert callers
    assert [path for path in callers if not may_hold_sql(path)] == []


def test_front_ends_take_only_types_from_below_the_services(nodes):
    taken = {
        (node.module, name.name)
        for path, node in each(nodes, ast.ImportFrom)
        if path.startswith(("cli/", "tui/", "study.py", "functions.py"))
        and node.module.startswith(("mcpen.analysis", "mcpen.query", "mcpen.store"))
        for name in node.names
    }
    assert taken
    for module, name in taken:
        assert inspect.isclass(getattr(import_module(module), name)), f"{module}.{name}"


def test_each_folder_of_tests_mirrors_a_package():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    strays = {f.as_posix() for f in folders if not (PACKAGE / f / "__init__.py").exists()}
    assert strays == {"docs", "release"}


def test_the_released_extras_are_still_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    assert {"geo", "cluster", "plot", "all", "bench", "dev"} <= set(extras)
    assert any(library.startswith("matplotlib") for library in extras["plot"])


def test_each_name_of_the_library_loads():
    assert set(mcpen.__all__) <= set(dir(mcpen))
    assert all(hasattr(mcpen, name) for name in mcpen.__all__)
    assert not hasattr(mcpen, "no_such_name")


def test_importing_the_package_loads_none_of_its_layers():
    script = "import sys, mcpen; print(*(name for name in sys.modules if 'mcpen.' in name))"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert sorted(loaded.split()) == ["mcpen.errors", "mcpen.version"]
