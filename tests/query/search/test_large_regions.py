"""Searches that start from reference plans, and the multilevel search of a large region."""

import shutil
from dataclasses import replace

import pytest

from mcpen.model.instance import Instance
from mcpen.query.search import annealing, driver
from mcpen.query.search.refinement import Ending
from mcpen.services.query import answer_query
from mcpen.services.search import SearchSettings
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import grid, write_folder

SIDE = 12


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A grid of equal units. Today's four districts are bands of 4, 3, 3 and 2 rows."""
    plain = grid(SIDE, SIDE)
    units = [replace(unit, population=100) for unit in plain.units]
    bands = "aaaabbbcccdd"
    current = [(unit.id, bands[int(unit.id[:3])], 1) for unit in units]
    instance, folder = Instance.of("grid", units, plain.borders), tmp_path_factory.mktemp("grid")
    write_folder(folder, instance, plans={"current": current})
    rules = {"districts": 4, "seats": 4, "min_seats": 1, "max_seats": 1}
    solve_into(folder / "a.db", folder, method="paper", criteria="t", effort=0.01, **rules)
    return folder / "a.db"


@pytest.fixture(autouse=True)
def _only_multilevel(monkeypatch):
    monkeypatch.setattr(driver, "refine", lambda *_, **__: Ending.STUCK)
    monkeypatch.setattr(annealing, "multilevel_share", lambda *_, **__: 1)


def search(solved, copy, text, **settings):
    with Database(shutil.copy(solved, copy)) as database:
        answer = answer_query(database, text, search=SearchSettings(**settings)).answer
        assert not verify_database(database).faults
    return answer


@pytest.mark.parametrize(
    ("text", "at_most"),
    [
        ("min cut_edges where deviation <= 0.1", 2 * SIDE),  # Quarters.
        ("min deviation where cut_edges <= 26", 0),
        ("min moved where deviation <= 0.1", 3 * SIDE * 100),  # Each band hands on a row.
    ],
)
def test_it_matches_the_plans_that_are_plain_to_see(solved, tmp_path, text, at_most):
    assert search(solved, tmp_path / "a.db", text, effort=0.02).guarantee.value <= at_most


def test_its_plans_do_not_depend_on_the_workers(solved, tmp_path):
    text = "min cut_edges where MAL <= 2 and apart(000000, 001001)"
    found = [search(solved, tmp_path / f"{n}.db", text, effort=0.004, workers=n) for n in (1, 2)]
    assert found[0].plans[0].fingerprint == found[1].plans[0].fingerprint


def test_the_answer_is_no_worse_than_a_legal_reference_plan(solved, tmp_path, monkeypatch):
    monkeypatch.setattr(driver, "anneal", lambda *_: None)
    answer = search(solved, tmp_path / "a.db", "min moved where deviation <= 34")
    assert answer.guarantee.value == 0 and answer.proven
