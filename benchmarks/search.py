"""How good the archives are, from whole runs."""

from pathlib import Path

import numpy as np

from benchmarks import santiago
from benchmarks.measuring import SEEDS, mcpen, report_seeds
from mcpen import Study
from mcpen.solver.kernels.arrays import Floats

PAPER = ("--allocation", "paper-allocation.csv")
BIO_BIO = np.array([0.16392, 0.10932, 2_368_348, 100_756, 343_587])
_DIGITS = np.array([1e-5, 1e-5, 1, 1, 1])


def solve(folder: Path, *flags: object) -> dict[str, Floats]:
    """Run a solve, and read each region's plans on the five criteria."""
    (path := folder / "search.db").unlink(missing_ok=True)
    mcpen("solve", *flags, "--db", path)
    return archives(path)


def archives(path: Path) -> dict[str, Floats]:
    """Read each region's archived plans on the five criteria."""
    regions: dict[str, list[list[float]]] = {}
    with Study(path) as study:
        for row in study.sql(
            "SELECT region, mal, mal_max, d, g, t FROM v_plans WHERE kind = 'archive'"
        ):
            region, *values = row.values()
            regions.setdefault(region, []).append(values)
    return {region: np.array(plans) for region, plans in regions.items()}


def best(plans: Floats) -> Floats:
    return (plans * santiago.SIGNS).min(axis=0) * santiago.SIGNS


def run(folder: Path) -> None:
    _report_bounded(folder)
    _report_default(folder)
    _report_no_regions(folder)


def _report_bounded(folder: Path) -> None:
    flags = *PAPER, "--only", "Metropolitana", "--require", "MAL <= 1", "--time-limit", 60
    fronts = [solve(folder, *flags, "--seed", seed)["Metropolitana"] for seed in SEEDS]
    _, mal_max, d, g, t = np.transpose([best(front) for front in fronts])
    title = "Metropolitana 9/60, MAL ≤ 1, 60 s"
    report_seeds(
        f"{title}: share (%)", [santiago.share(front) for front in fronts], ".2f", "≥", 99.5
    )
    report_seeds(f"{title}: MAL_j*", mal_max, ".4f", "≤", 0.088)
    report_seeds(f"{title}: D", d, ",.0f", "≤", 549_503)
    report_seeds(f"{title}: G", g, ",.0f", "≤", 3_562_196)
    report_seeds(f"{title}: T", t, ",.0f", "≥", 281_500)


def _report_default(folder: Path) -> None:
    runs = [solve(folder, *PAPER, "--seed", seed) for seed in SEEDS]
    title = "Default run, the paper's allocation"
    report_seeds(
        f"{title}: share (%)", [santiago.share(r["Metropolitana"]) for r in runs], ".2f", "≥", 98
    )
    report_seeds(f"{title}: MAL_j*", [best(r["Metropolitana"])[1] for r in runs], ".4f", "≤", 0.095)
    reached = [((best(r["Bío-Bío"]) - BIO_BIO) * santiago.SIGNS <= _DIGITS / 2).sum() for r in runs]
    report_seeds(f"{title}: MAL_j* of Bío-Bío 3/18", [best(r["Bío-Bío"])[1] for r in runs], ".5f")
    report_seeds(f"{title}: best known values of Bío-Bío 3/18", reached, "d", "≥", 5)


def _report_no_regions(folder: Path) -> None:
    flat = [
        best(solve(folder, "--no-regions", "--time-limit", 60, "--seed", s)["all"])[0]
        for s in SEEDS
    ]
    report_seeds("No regions, 60 s: MAL", flat, ".4f", "≤", 0.05)
