"""Runs that had no time to search."""

import json

import pytest

import mcpen as library
from tests.instances import grid, write_folder

WARNING = "too little time to search 144 units"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_folder(tmp_path_factory.mktemp("limit") / "grid", grid(12, 12))


def test_the_commands_say_that_a_run_hardly_searched(folder, mcpen, tmp_path):
    db = "--db", tmp_path / "mcpen.db"
    solved = mcpen("solve", folder, "--districts", 4, "--time-limit", 1e-6, "--format", "json", *db)
    assert WARNING in solved.stderr and "--time-limit 30 or more" in solved.stderr
    assert '"unsearched_units": 144' in json.dumps(json.loads(solved.stdout))
    for words in (["query", "min D"], ["query", "where D > 0"], ["show", "min MAL"], ["report"]):
        assert WARNING in " ".join(mcpen(*words, *db).output.split())
    assert WARNING in mcpen("query", "where MAL < 1", *db, status=1).stderr
    assert "hardly searched" in mcpen("runs", *db).stdout


@pytest.mark.parametrize(("flags", "units"), [({"time_limit": 1e-6}, 144), ({"effort": 0.005}, 0)])
def test_the_library_warns_only_if_few_moves_were_made(folder, tmp_path, caplog, flags, units):
    run = library.solve(folder, db=tmp_path / "mcpen.db", districts=4, criteria="MAL", **flags)
    assert run.unsearched_units == units
    assert (WARNING in caplog.text) == bool(units)
