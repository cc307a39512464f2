"""The terminal UI, as the real program in a pseudo-terminal of 160 × 48."""

import os
import re
import statistics
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pexpect

from benchmarks import databases
from benchmarks.measuring import report

_MOVES = 80
"""Enough to scroll the table, and to load another page of plans."""
_VIEWS = (
    ("nation", [], ""),
    ("nation with the plot", [], "t"),
    ("Metropolitana", ["--region", "Metropolitana"], ""),
)


class Timings(NamedTuple):
    """Seconds to the first table and, for each cursor move, on the clock and on the processor."""

    first: float
    moves: list[float]
    work: list[float]


def run(folder: Path) -> None:
    """Report how soon the first table shows, and how long a cursor move takes."""
    for name, path in (
        ("Default", databases.default(folder)),
        ("Tenfold", databases.tenfold(folder)),
    ):
        for view, flags, keys in _VIEWS:
            first, moves, work = _measure(path, flags, keys)
            if not keys:
                report(f"{name} database, {view}: first table", f"{first:.2f} s", "2 s")
            result = f"{_spread(moves)}; on the processor, {_spread(work)}"
            report(f"{name} database, {view}: cursor move", result, "median 50 ms, slowest 100 ms")


def _spread(seconds: list[float]) -> str:
    median, slowest = 1000 * statistics.median(seconds), 1000 * max(seconds)
    return f"median {median:.0f} ms, slowest {slowest:.0f} ms"


def first_table(path: Path) -> float:
    """Time the first table of a run that need not have a current plan."""
    return _measure(path, [], mark=" ", count=0).first


def _measure(
    path: Path, flags: list[str], keys: str = "", mark: str = "✓", count: int = _MOVES
) -> Timings:
    """Time the first table, and cursor moves: each from its key to the last byte it causes."""
    started = time.perf_counter()
    variables = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
    child = pexpect.spawn(
        sys.executable,
        ["-m", "mcpen", "--db", str(path), *flags],
        env=variables,
        dimensions=(48, 160),
    )
    child.delaybeforesend = None
    try:
        child.expect(re.compile(rb"\d\.\d{4} " + mark.encode()))
        timings = Timings(time.perf_counter() - started, [], [])
        last_output(child, quiet=1.5)
        if keys:
            child.send(keys)
            last_output(child, quiet=1.5)
        for _ in range(count):
            used, pressed = _processor_seconds(child.pid), time.perf_counter()
            child.send("j")
            timings.moves.append(last_output(child, quiet=0.3) - pressed)
            timings.work.append(_processor_seconds(child.pid) - used)
        return timings
    finally:
        child.close(force=True)


def _processor_seconds(pid: int) -> float:
    """Add up the time that a process's threads have run, which a busy machine alters less."""
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def last_output(child: pexpect.spawn, quiet: float) -> float:
    """Read until the program has been quiet for so long, and tell when its last byte came."""
    last = time.perf_counter()
    try:
        while child.read_nonblocking(1 << 16, quiet):
            last = time.perf_counter()
    except pexpect.TIMEOUT:
        pass
    return last
