import pickle
import zlib
from collections import Counter
from dataclasses import dataclass

import pytest

from mcpen.model.outcome import SolveInput
from mcpen.model.scoring import Scorer
from mcpen.model.settings import Settings
from mcpen.solver import budget
from mcpen.solver.checkpoint import Checkpoint
from mcpen.solver.pen import Pen
from mcpen.solver.results import outcome_of
from mcpen.solver.source_version import search_digest, search_version
from mcpen.solver.workers.local import local_workers
from tests.instances import grid

INSTANCE = grid(4, 4)
SOLVE_INPUT = SolveInput(INSTANCE, None, None, {}, {})


@dataclass
class Part:
    size: int


def round_trip(state):
    return Checkpoint.from_bytes(Checkpoint(SOLVE_INPUT, state).to_bytes(), INSTANCE)


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_a_run_goes_on_from_a_checkpoint_as_it_would_have(method):
    settings = Settings(districts=3, method=method, effort=0.01)
    pen = Pen(SOLVE_INPUT, settings, 0, lambda: None)
    resumed = round_trip(pen).pen
    with local_workers(1) as runner:
        pen.search(runner, lambda: None)
        resumed.search(runner, lambda: None)
    assert outcome_of(pen).archives[0].plans
    assert outcome_of(resumed) == outcome_of(pen)


@pytest.mark.parametrize("on_a_cluster", [False, True])
def test_the_trade_offs_can_be_saved_after_any_task(monkeypatch, on_a_cluster):
    monkeypatch.setattr("mcpen.solver.phase2.hybrid._ENUMERATION_TASKS", 0)
    monkeypatch.setattr("mcpen.solver.tradeoffs.opening._MAX_ENUMERATED_UNITS", 0)
    pen = Pen(SOLVE_INPUT, Settings(districts=3, effort=0.01), 0, lambda: None)

    def sent(thing):
        return pickle.loads(pickle.dumps(thing)) if on_a_cluster else thing

    def runner(tasks):
        return (sent(sent(task).run()) for task in tasks)

    saved = []
    pen.search(runner, lambda: None)
    pen.search_tradeoffs(runner, lambda: saved.append(round_trip(pen).pen))
    saved[-1].search_tradeoffs(runner, lambda: None)
    assert outcome_of(pen).proofs and outcome_of(saved[-1]) == outcome_of(pen)


def test_a_data_class_is_accepted_in_any_module_of_the_solver_and_in_no_other(monkeypatch):
    assert round_trip(Part(3)) is None
    monkeypatch.setattr(Part, "__module__", budget.__name__)
    monkeypatch.setattr(budget, "Part", Part, raising=False)
    assert round_trip(Part(3)).pen == Part(3)


@pytest.mark.parametrize("thing", [Scorer, local_workers, Counter()])
def test_other_classes_and_functions_are_refused(thing):
    assert round_trip(thing) is None


def test_a_damaged_checkpoint_or_one_from_another_version_is_refused():
    saved = Checkpoint(SOLVE_INPUT).to_bytes()
    assert Checkpoint.from_bytes(saved, INSTANCE).solve_input == SOLVE_INPUT
    not_a_pickle = search_version().encode() + b"\n" + zlib.compress(b"plans")
    for bad in (saved[:-9], b"0" + saved, not_a_pickle):
        assert Checkpoint.from_bytes(bad, INSTANCE) is None


@pytest.mark.parametrize(
    ("name", "matters"),
    [("solver/kernels/deep/moves.py", True), ("model/deep/rules.py", True), ("cli/app.py", False)],
)
def test_the_version_follows_the_solver_and_the_model_into_subfolders(tmp_path, name, matters):
    path = tmp_path / name
    path.parent.mkdir(parents=True)
    path.write_text("x = 1")
    before = search_digest(tmp_path)
    path.write_text("x = 2")
    assert (search_digest(tmp_path) != before) == matters
