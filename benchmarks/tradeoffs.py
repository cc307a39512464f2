"""How well the default run covers Chile's trade-offs, and what that costs."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from benchmarks import databases, santiago, search
from benchmarks.measuring import SEEDS, mcpen, report_seeds
from mcpen import Study
from mcpen.model.criteria import MOVED, D, G, T

NATIONAL = (
    (MOVED, 7, 0),
    (MOVED, 6, 14_860),
    (MOVED, 5, 181_503),
    (MOVED, 4, 694_200),
    (MOVED, 3.5, 868_515),
    (D, 4, 19_138_995),
    (D, 5, 18_767_879),
    (T, 5, 2_788_066),
    (G, 4, 2_758_704),
    (G, 5, 2_172_648),
)
"""A criterion, a ceiling on MAL, and the best value known."""
TIES = (
    ("8/61", D, 716_811.65),
    ("8/61", T, 170_799.92),
    ("9/61", D, 670_983.11),
    ("9/61", T, 213_348.89),
)
"""A quota of Metropolitana, a criterion, and its proven optimum at the lowest MAL."""


def run(folder: Path, release: Path | None = None) -> None:
    """Solve with each seed. With a checkout of a release, time that too, turn and turn about."""
    paths, usages, ratios = [databases.default_path(folder, seed) for seed in SEEDS], [], []
    if release:
        _solve_with(release, folder, "--only", "Aysén")  # So that its compiling is not timed.
    mcpen("solve", "--only", "Aysén", "--db", folder / "compiling.db")
    for seed, path in zip(SEEDS, paths, strict=True):
        path.unlink(missing_ok=True)
        usages.append(mcpen("solve", "--seed", seed, "--db", path))
        if release:
            ratios.append(usages[-1].seconds / _solve_with(release, folder, "--seed", seed))
    report_seeds("Default run (s)", [usage.seconds for usage in usages], ".0f")
    if release:
        report_seeds("Times the release's", ratios, ".2f", "≤", 1.25)
    report_seeds("Peak memory (MB)", [usage.megabytes for usage in usages], ".0f", "≤", 1_500)
    report_seeds("Database (MB)", [path.stat().st_size / 1e6 for path in paths], ".0f", "≤", 100)
    _report_answers([shutil.copy(path, folder / f"asked-{path.name}") for path in paths])
    _report_share(folder, release)


def _report_answers(paths: list[Path]) -> None:
    for criterion, ceiling, best in NATIONAL:
        text = f"{criterion.goal} where MAL <= {ceiling}"
        values = [_answer(path, text)[criterion.column] for path in paths]
        gaps = [100 * criterion.sign * (value - best) / max(1, best) for value in values]
        report_seeds(f"`{text}`: % behind the best known", gaps, ".2f", "≤", 1)
    for quota, criterion, optimum in TIES:
        text, region = f"{criterion.goal} given MAL*", f"Metropolitana:{quota}"
        gaps = [abs(_answer(path, text, region)[criterion.column] - optimum) for path in paths]
        report_seeds(f"{region}, `{text}`: metres from the optimum", gaps, ".2f", "≤", 0.01)


def _answer(path: Path, text: str, region: str | None = None) -> dict[str, float]:
    with Study(path) as study:
        return study.query(text, region=region).plans[0].scores


def _report_share(folder: Path, release: Path | None) -> None:
    """Report the hypervolume share of Metropolitana 9/60, in the paper's allocation."""
    runs = (search.solve(folder, *search.PAPER, "--seed", seed) for seed in SEEDS)
    shares = [santiago.share(plans["Metropolitana"]) for plans in runs]
    report_seeds("The paper's allocation: share (%)", shares, ".2f", "≥", 98)
    if release:
        before = []
        for seed in SEEDS:
            _solve_with(release, folder, *search.PAPER, "--seed", seed)
            before.append(santiago.share(search.archives(folder / "release.db")["Metropolitana"]))
        report_seeds("The same in the release", before, ".2f")


def _solve_with(release: Path, folder: Path, *flags: object) -> float:
    """Time a solve by the code of another checkout, into a new release.db."""
    (path := folder.resolve() / "release.db").unlink(missing_ok=True)
    command = [sys.executable, "-m", "mcpen", "solve", *map(str, flags), "--db", str(path)]
    environment, started = os.environ | {"PYTHONPATH": str(release.resolve())}, time.perf_counter()
    subprocess.run(command, cwd=release, env=environment, capture_output=True, check=True)
    return time.perf_counter() - started
