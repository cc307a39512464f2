"""The terminal UI, as the real program in a pseudo-terminal of 160 × 48."""

import os
import re
import statistics
import sys
import time
from pathlib import Path

import pexpect

from benchmarks import databases
from benchmarks.measuring import report

_MOVES = 25


def run(folder: Path) -> None:
    """Report how soon the first table shows, and how long a cursor move takes."""
    for name, path in (
        ("Default", databases.default(folder)),
        ("Tenfold", databases.tenfold(folder)),
    ):
        for scope, flags in (("nation", []), ("Metropolitana", ["--region", "Metropolitana"])):
            first, moves = _measure(path, flags)
            report(f"{name} database, {scope}: first table", f"{first:.2f} s", "2 s")
            result = (
                f"median {statistics.median(moves) * 1000:.0f} ms, "
                f"slowest {max(moves) * 1000:.0f} ms"
            )
            report(f"{name} database, {scope}: cursor move", result, "100 ms")


def first_table(path: Path) -> float:
    """Time the first table of a run that need not have a current plan."""
    return _measure(path, [], mark=" ", count=0)[0]


def _measure(
    path: Path, flags: list[str], mark: str = "✓", count: int = _MOVES
) -> tuple[float, list[float]]:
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
        first, moves = time.perf_counter() - started, []
        _last_output(child, quiet=1.5)
        for _ in range(count):
            pressed = time.perf_counter()
            child.send("j")
            moves.append(_last_output(child, quiet=0.3) - pressed)
        return first, moves
    finally:
        child.close(force=True)


def _last_output(child: pexpect.spawn, quiet: float) -> float:
    last = time.perf_counter()
    try:
        while child.read_nonblocking(1 << 16, quiet):
            last = time.perf_counter()
    except pexpect.TIMEOUT:
        pass
    return last
