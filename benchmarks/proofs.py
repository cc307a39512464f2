"""`query --search` on the default run: its answers and bounds, against the best that are known."""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import databases
from benchmarks.measuring import report
from mcpen.model.criteria import find_criterion

NATIONAL = {
    "min moved where MAL <= 7": 0,
    "min moved where MAL <= 6": 14_860,
    "min moved where MAL <= 5": 181_503,
    "min moved where MAL <= 4": 694_200,
    "min moved where MAL <= 3.5": 868_515,
    "min D where MAL <= 4": 19_138_995,
    "min D where MAL <= 5": 18_767_879,
    "max T where MAL <= 5": 2_788_066,
    "min G where MAL <= 4": 2_758_704,
    "min G where MAL <= 5": 2_172_648,
}
"""The best known values, to the nearest whole number."""
METROPOLITANA = {
    ("8/61", "min D given MAL*"): 716_811.65,
    ("8/61", "max T given MAL*"): 170_799.92,
    ("8/61", "min cut_edges given MAL*"): 66,
    ("8/61", "min D where MAL <= 0.5"): 646_990.22,
    ("9/61", "min D given MAL*"): 670_983.11,
    ("9/61", "max T given MAL*"): 213_348.89,
    ("9/60", "min D given MAL*"): 590_540.26,
    ("9/60", "max T given MAL*"): 261_757.78,
    ("9/60", "min cut_edges given MAL*"): 55,
    ("9/60", "min D where MAL <= 1"): 549_502.22,
}
"""The proven optima, by districts and seats."""
OPEN = "9/60", "min MAL_j*", 0.08517


class QueryOutcome(NamedTuple):
    """What one command answered, and how long it took."""

    value: float
    bound: float | None
    proven: bool
    seconds: float

    def describe(self, form: str) -> str:
        if self.proven:
            return f"{self.value:{form}}, proven, {self.seconds:.1f} s"
        if not self.bound:
            return f"{self.value:{form}}, no bound, {self.seconds:.1f} s"
        gap = abs(self.value - self.bound) / abs(self.bound)
        return f"{self.value:{form}}, bound {self.bound:{form}} ({gap:.1%}), {self.seconds:.1f} s"


def run(folder: Path, seeds: Sequence[int]) -> None:
    for text, known in NATIONAL.items():
        _measure(folder, seeds, text, None, known, ",.0f")
    for (quota, text), known in METROPOLITANA.items():
        _measure(folder, seeds, text, quota, known, ",.2f")
    quota, text, known = OPEN
    _measure(folder, seeds, text, quota, known, ".5f")


def _measure(
    folder: Path, seeds: Sequence[int], text: str, quota: str | None, known: float, form: str
) -> None:
    """Report a query's stored answer, and its answer after a run and a search with each seed."""
    scope, flags = "National", []
    if quota:
        scope, flags = f"Metropolitana {quota}", ["--region", f"Metropolitana:{quota}"]
    stored = _ask(folder, seeds[0], text, flags)
    report(f"{scope}: `{text}`", stored.describe(form), f"{known:{form}}; {1 if quota else 3} s")
    outcomes = [
        _ask(folder, seed, text, [*flags, "--search", "--seed", str(seed)]) for seed in seeds
    ]
    sign = 1 if text.startswith("min") else -1
    rounded = (float(f"{outcome.value:{form}}".replace(",", "")) for outcome in outcomes)
    met = sum(sign * value <= sign * known for value in rounded)
    proven = sum(outcome.proven for outcome in outcomes)
    report(
        "… with `--search`",
        " / ".join(outcome.describe(form) for outcome in outcomes),
        f"as good: {met} of {len(seeds)}; proven: {proven}",
    )


def _ask(folder: Path, seed: int, text: str, flags: Sequence[str]) -> QueryOutcome:
    """Put a query to a fresh copy of the default run, so that no search helps another."""
    copy = shutil.copy(databases.default(folder, seed), folder / f"copy-{seed}.db")
    command = [sys.executable, "-m", "mcpen", "query", text, *flags, "--db", str(copy)]
    command += ["--format", "json"]
    started = time.perf_counter()
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seconds, plan = time.perf_counter() - started, json.loads(output)[0]
    value = plan[find_criterion(text.split()[1]).column]
    return QueryOutcome(value, plan["bound"], bool(plan["proven"]), seconds)
