"""Who carries out the steps of compiling, tried with steps that only sign a file."""

import os
import time
from functools import partial

import psutil
import pytest

from mcpen.solver import compiling
from mcpen.solver.compiling import CompileStep, KernelSet, compile_kernels
from mcpen.support.progress import Observer


def sign(path):
    with path.open("a") as file:
        print(os.getpid(), file=file)


@pytest.fixture
def marked(monkeypatch):
    marked = []
    monkeypatch.setattr(compiling, "is_compiled", marked.__contains__)
    monkeypatch.setattr(compiling, "mark_compiled", marked.append)
    monkeypatch.setattr(compiling, "available_cores", lambda: 2)
    return marked


def signers(folder):
    steps = [CompileStep(partial(sign, folder / str(size)), size) for size in (1, 2, 3)]
    for _ in range(2):  # The second time there is nothing to do.
        compile_kernels([KernelSet("some", steps)], Observer())
    return [[*map(int, (folder / size).read_text().split())] for size in "123"]


def test_children_share_the_steps_evenly_and_then_this_process_loads_them(marked, tmp_path):
    (one, me), (two, _), (three, _) = signers(tmp_path)
    assert me == os.getpid() and one == two and len({me, two, three}) == 3
    assert marked == ["some"]


def test_with_no_cache_no_child_compiles_in_vain(marked, tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "has_cache", lambda: False)
    assert signers(tmp_path) == [[os.getpid()]] * 3


def test_it_is_done_here_if_no_process_can_be_started(marked, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    assert signers(tmp_path) == [[os.getpid()]] * 3


def test_stopping_leaves_no_process_and_marks_nothing(marked):
    before, observer = psutil.Process().children(), Observer()
    observer.stopping = True
    with pytest.raises(KeyboardInterrupt):
        compile_kernels([KernelSet("", [CompileStep(partial(time.sleep, 600), 1)] * 2)], observer)
    assert set(psutil.Process().children()) <= set(before) and not marked
