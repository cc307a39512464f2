"""Simulations and edits as whole processes, on the default database."""

from pathlib import Path

from benchmarks import databases
from benchmarks.measuring import median_seconds, report

_COMMANDS = {
    "1,000 draws of a national plan": (["simulate", "min MAL", "--draws", 1000], "2 s"),
    "An election on each of Metropolitana's 20,000 plans": (
        ["simulate", "--archive", "--region", "Metropolitana"],
        "5 s",
    ),
    "The best moves for D in the current plan": (["edit", "current", "--improve", "D"], ""),
}


def run(folder: Path) -> None:
    for measure, (arguments, target) in _COMMANDS.items():
        seconds = median_seconds(*arguments, "--db", databases.default(folder))
        report(measure, f"{seconds:.1f} s", target)
