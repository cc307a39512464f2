"""Compiled code is never served stale, and is not thrown away without need."""

import re
from pathlib import Path

import pytest

from mcpen.model.criteria import QUANTITIES
from mcpen.solver.kernels import jit


@pytest.mark.parametrize(
    ("edited", "recompiled"),
    [
        ("arrays.py", {"", "one", "two"}),
        ("one/search.py", {"one"}),
        ("one/deeper/moves.py", {"one"}),
    ],
)
def test_an_edit_recompiles_just_the_folders_that_may_call_it(tmp_path, edited, recompiled):
    for name in ("arrays.py", "one/search.py", "one/deeper/moves.py", "two/search.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("x = 1")
    before = {name: jit.source_digest(tmp_path, tmp_path / name) for name in ("", "one", "two")}
    (tmp_path / edited).write_text("x = 2")
    after = {name: jit.source_digest(tmp_path, tmp_path / name) for name in before}
    assert len(set(before.values())) == 3
    assert {name for name in before if before[name] != after[name]} == recompiled


def test_the_cache_follows_the_table_of_criteria(tmp_path, monkeypatch):
    before = jit.source_digest(tmp_path, tmp_path)
    monkeypatch.setattr(jit, "QUANTITIES", QUANTITIES[::-1])
    assert jit.source_digest(tmp_path, tmp_path) != before


def test_no_kernel_imports_a_subpackage_that_its_cache_does_not_cover():
    kernels = Path(jit.__file__).parent
    subpackages = {path.parent.name for path in kernels.glob("*/__init__.py")}
    for path in kernels.rglob("*.py"):
        imported = re.findall(
            r"mcpen\.solver\.kernels(?:\.| import )(\w+)", path.read_text("utf-8")
        )
        assert subpackages.intersection(imported) <= {path.relative_to(kernels).parts[0]}, path
