"""Compiling kernels in several processes at once.

numba's compiler holds the GIL, so threads would neither speed it up nor leave a screen responsive.
Child processes fill the cache on disk, and this process loads from it.
"""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import NamedTuple

from mcpen.solver.kernels.jit import has_cache, is_compiled, mark_compiled
from mcpen.support.child_process import ChildProcess
from mcpen.support.cores import available_cores
from mcpen.support.memory import gc_paused
from mcpen.support.progress import Observer

_MAX_PROCESSES = 4
"""More would only wait for the longest step."""
_POLL_SECONDS = 0.05


class CompileStep(NamedTuple):
    """A function that calls some kernels once. Steps that share no kernel can run side by side."""

    call: Callable[[], object]
    seconds: int
    """Roughly how long it takes to compile them. Only the ratios matter."""


class KernelSet(NamedTuple):
    """The steps that compile every kernel of a subpackage, or with "" the main kernels."""

    subpackage: str
    steps: Sequence[CompileStep]


def compile_kernels(
    sets: Sequence[KernelSet], observer: Observer, workers: int | None = None
) -> None:
    """Compile those of these kernels that are not on disk, on at most `workers` cores."""
    if not (missing := [kernels for kernels in sets if not is_compiled(kernels.subpackage)]):
        return
    steps = [step for kernels in missing for step in kernels.steps]
    if has_cache():
        observer.stage("Compiling the search: first time only")
        cores = available_cores()
        with suppress(OSError):  # No more processes are allowed.
            _fill_cache(_shared_out(steps, min(workers or cores, cores, _MAX_PROCESSES)), observer)
    else:
        observer.stage("Compiling the search: each time, as ~/.cache/mcpen cannot be written")
    for step in steps:  # Each loads its kernels, or compiles any that a child has failed to store.
        observer.pulse()
        step.call()
    for kernels in missing:
        mark_compiled(kernels.subpackage)


def _shared_out(steps: Sequence[CompileStep], processes: int) -> list[list[CompileStep]]:
    """Give each step, longest first, to the process with the least to do."""
    shares: list[list[CompileStep]] = [[] for _ in steps[:processes]]
    for step in sorted(steps, key=lambda step: -step.seconds):
        min(shares, key=_seconds).insert(0, step)  # Short ones first, so that progress shows soon.
    return shares


def _seconds(steps: Sequence[CompileStep]) -> int:
    return sum(step.seconds for step in steps)


def _fill_cache(shares: Sequence[Sequence[CompileStep]], observer: Observer) -> None:
    with ExitStack() as stack:
        children: list[ChildProcess[int]] = []
        for share in shares:
            children.append(ChildProcess(partial(_compile_share, share)))
            stack.callback(children[-1].close)
        done, total = 0, sum(map(_seconds, shares))
        observer.progress(0)
        while not all(child.has_ended for child in children):
            observer.pulse()
            if seconds := sum(sum(child.receive()) for child in children):
                done += seconds
                observer.progress(done / total)
            time.sleep(_POLL_SECONDS)


def _compile_share(steps: Sequence[CompileStep], send: Callable[[int], None]) -> None:
    with gc_paused():
        for step in steps:
            step.call()
            send(step.seconds)
        os._exit(0)  # All is on disk, and freeing the compiler's objects would take a second.
