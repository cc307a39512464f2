"""Queries as whole processes, on the default database and on ten times its plans."""

import shutil
from pathlib import Path

from benchmarks import databases
from benchmarks.measuring import mcpen, report
from mcpen import Study

REGIONAL = (
    "min MAL given MAL_j*",
    "min D where MAL <= 1 and T > current top 10",
    "min D where together(Maipú, Cerrillos) and apart(13101, 13123)",
    "compromise",
    "closest to phase1 by area given MAL*",
    "closest to current",
)
NATIONAL = (
    "min MAL given MAL_j*",
    "min D where MAL <= 4 and T > current",
    "min MAL where D <= 19400km and T >= 2400km",
    "min G where D <= 19400km and T >= 2400km top 20",
    "max T where MAL <= 4 and D <= 19400km and G <= 4,000,000",
    "compromise",
    "compromise where MAL <= 4 and D <= 20000km",
    "closest to current",
)


CHOOSING = (
    ("where MAL <= 0.5", "Metropolitana", "2,300,000 people; 5 s"),
    ("where MAL <= 4", None, ""),
    ("where dominates current", None, ""),
)
"""Queries to shortlist, each with its region and its target."""


def _choosing(database: Path) -> None:
    for text, region, target in CHOOSING:
        flags = ["--db", str(database), *(["--region", region] if region else [])]
        usage = mcpen("shortlist", text, "-n", "5", *flags)
        with Study(database) as study:
            least = min(study.shortlist(text, 5, region=region).distances or [0])
        name = f"{region or 'National'}: `{text}`"
        report(
            f"{name}, the nearest two of five", f"{least:,} people; {usage.seconds:.2f} s", target
        )
        report(f"{name}, what is settled", f"{mcpen('settled', text, *flags).seconds:.2f} s", "")


def run(folder: Path) -> None:
    sources = databases.default(folder), databases.tenfold(folder)
    _choosing(Path(shutil.copy(sources[0], folder / "copy.db")))
    for texts, flags, target in (
        (REGIONAL, ["--region", "Metropolitana"], "1 s"),
        (NATIONAL, [], "3 s"),
    ):
        for text in texts:
            seconds, failures = [], ""
            for source in sources:
                # A fresh copy, so that a national answer has to be stored.
                copy = shutil.copy(source, folder / "copy.db")
                usage = mcpen("query", text, *flags, "--db", copy, status=None)
                seconds.append(usage.seconds)
                failures += f", exit {usage.status} on {source.stem}" if usage.status else ""
            scope = "Metropolitana" if flags else "National"
            report(
                f"{scope}: `{text}`",
                f"{seconds[0]:.2f} s; tenfold ×{seconds[1] / seconds[0]:.1f}{failures}",
                f"{target}; ×10",
            )
