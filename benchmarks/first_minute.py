"""What a new user waits for, with nothing compiled and no database."""

import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import pexpect
import psutil

from benchmarks.measuring import report
from benchmarks.ui import last_output
from tests.processes import running, wait_for

_MOVES = 20


def run(folder: Path) -> None:
    for measure in (_compile, _terminal_ui):
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            measure(Path(scratch))


def _compile(folder: Path) -> None:
    """Time all that a default run compiles, from the stage's start until that of Phase I."""
    solve = sys.executable, "-m", "mcpen", "solve", "--db", folder / "first.db"
    with running("env", f"NUMBA_CACHE_DIR={folder}", *solve) as process:
        wait_for(process, "Compiling")
        started, before = time.perf_counter(), _processor_seconds(process.pid)
        wait_for(process, "Phase I:")
        seconds, used = time.perf_counter() - started, _processor_seconds(process.pid) - before
    report("First compile, for the default run", f"{seconds:.0f} s", "40 s")
    report("Its processor time", f"{used:.0f} s")


def _processor_seconds(pid: int) -> float:
    """Add up the time of a process and of its children that have ended."""
    return sum(psutil.Process(pid).cpu_times()[:4])


def _terminal_ui(folder: Path) -> None:
    """Start `mcpen` at 80 × 24, press Enter, and time what follows from the start."""
    variables = os.environ | {"TERM": "xterm-256color", "NUMBA_CACHE_DIR": str(folder)}
    started, arguments = time.perf_counter(), ["-m", "mcpen", "--db", str(folder / "first.db")]
    child = pexpect.spawn(sys.executable, arguments, env=variables, timeout=600)
    child.delaybeforesend = None

    def until(pattern: bytes) -> str:
        child.expect(re.compile(pattern))
        return f"{time.perf_counter() - started:.1f} s"

    try:
        until(b"Welcome")
        child.send("\r")
        report("`mcpen` and Enter: today's plan and its map", until(b"28 districts"), "10 s")
        until(b"Compiling")
        moves = []
        for key in "jk" * (_MOVES // 2):
            last_output(child, quiet=0.1)
            pressed = time.perf_counter()
            child.send(key)
            child.expect(b"seats_only'" if key == "j" else b"current'")  # The map's title.
            moves.append(time.perf_counter() - pressed)
        median, slowest = 1000 * statistics.median(moves), 1000 * max(moves)
        report("A cursor move meanwhile", f"median {median:.0f} ms, slowest {slowest:.0f} ms")
        report("The first plans of its own", until(rb"Plan \d+ "))
        report("The finished run", until(b"has finished"))
    finally:
        child.close(force=True)
