"""Timing whole processes, and printing results as rows of a Markdown table."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple

SEEDS = range(1, 6)


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    stages: dict[str, float]
    """When each line on stderr came, by the words before its first colon."""
    processor_seconds: float


def mcpen(*arguments: object, status: int | None = 0, **environment: str) -> Usage:
    command = [sys.executable, "-m", "mcpen", *map(str, arguments)]
    started, stages = time.perf_counter(), {}
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | environment,
    ) as process:
        for line in process.stderr or ():
            stages.setdefault(line.strip().split(":")[0], time.perf_counter() - started)
        _, code, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(code)
    if status not in (None, process.returncode):
        raise RuntimeError(f"{command} exited with {process.returncode}: {list(stages)}")
    seconds, processor = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    return Usage(seconds, usage.ru_maxrss / 1024, process.returncode, stages, processor)


def median_seconds(*arguments: object, status: int = 0) -> float:
    return sorted(mcpen(*arguments, status=status).seconds for _ in range(3))[1]


def report(measure: str, result: str, target: str = "") -> None:
    print(f"| {measure} | {result} | {target} |", flush=True)


def report_seeds(
    measure: str, values: Sequence[float], form: str, operator: str = "", target: float = 0
) -> None:
    """One value for each seed, and how many meet the target."""
    met = sum(value <= target if operator == "≤" else value >= target for value in values)
    result = " / ".join(f"{value:{form}}" for value in values)
    report(measure, result, operator and f"{operator} {target:{form}}: {met} of {len(values)}")
