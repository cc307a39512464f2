"""Runs that had no time to search."""

import json

import numpy as np
import pytest

import mcpen as library
from mcpen.model.criteria import MAL, D
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.thinning import cut_down, thin
from mcpen.solver.region import Region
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
    assert WARNING in mcpen("query", "where MAL < 0.01", *db, status=1).stderr
    assert "hardly searched" in mcpen("runs", *db).stdout


@pytest.mark.parametrize(("flags", "units"), [({"time_limit": 1e-6}, 144), ({"effort": 0.005}, 0)])
def test_the_library_warns_only_if_few_moves_were_made(folder, tmp_path, caplog, flags, units):
    run = library.solve(folder, db=tmp_path / "mcpen.db", districts=4, criteria="MAL", **flags)
    assert run.unsearched_units == units
    assert (WARNING in caplog.text) == bool(units)


def test_a_time_limit_caps_the_stored_plans_and_keeps_each_best():
    problem = Region(grid(2, 2), Rules(2, 2, 1, 1), "R0", RegionQuota(2, 2)).problem([MAL, D])
    along = np.arange(300.0)
    archive = Archive.of(np.column_stack([along, along[::-1]]), np.zeros((300, 4), np.int16))
    assert len(thin(problem, archive, 20)) == 300
    kept = cut_down(problem, archive, 20)
    assert len(kept) == 20 and kept.thinned and not kept.vectors.min(axis=0).any()
