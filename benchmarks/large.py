"""Cut edges on grids of up to 100,000 units, beside METIS and recursive bisection."""

import math
from pathlib import Path

import numpy as np
import pymetis

from benchmarks.grids import SPACING, write_grid
from benchmarks.measuring import SEEDS, Usage, mcpen, report, report_seeds
from mcpen import Study
from mcpen.formats.sources.instance import Columns, read_instance

_DISTRICTS, _DEVIATION, _MANY_DISTRICTS = 20, 0.5, 1_000
_GOAL = "--criteria", "cut_edges,deviation", "--require", f"deviation <= {_DEVIATION}"


def run(folder: Path) -> None:
    for units in (30_000, 100_000):
        source, name = write_grid(folder / f"grid{units}", units), f"{units:,} units"
        bisection, metis = _rivals(source)
        report(
            f"{name}: cut edges by bisection, and by METIS's best of five",
            f"{bisection:,}; {metis:,}",
        )
        flags = "--districts", _DISTRICTS, *_GOAL
        for limit, operator in ((60, "≥"), (10, "")):
            runs = [_best(folder, source, "cut_edges", limit, seed, *flags) for seed in SEEDS]
            gains = [100 * (1 - cut / min(bisection, metis)) for cut, _ in runs]
            report_seeds(f"{name}, {limit} s: % fewer than the better", gains, ".1f", operator, 5)
            _report_usage([usage for _, usage in runs])
    flags = "--districts", _MANY_DISTRICTS
    runs = [_best(folder, source, "deviation", 60, seed, *flags) for seed in SEEDS]
    deviations = [deviation for deviation, _ in runs]
    report_seeds(
        f"{name}, {_MANY_DISTRICTS:,} districts, 60 s: deviation", deviations, ".2f", "≤", 1
    )
    _report_usage([usage for _, usage in runs])


def _report_usage(usages: list[Usage]) -> None:
    seconds, megabytes = (max(column) for column in zip(*(u[:2] for u in usages), strict=True))
    report(
        "The longest and largest of those runs", f"{seconds:.0f} s, {megabytes:,.0f} MB", "2,000 MB"
    )


def _best(
    folder: Path, source: Path, column: str, limit: int, seed: int, *flags: object
) -> tuple[float, Usage]:
    """Solve, and give the lowest value in a column; infinity if there is no legal plan."""
    (path := folder / "large.db").unlink(missing_ok=True)
    usage = mcpen(
        "solve", source, *flags, "--time-limit", limit, "--seed", seed, "--db", path, status=None
    )
    with Study(path) as study:
        (row,) = study.sql(f"SELECT min({column}) AS best FROM v_plans WHERE kind = 'archive'")
    return math.inf if row["best"] is None else row["best"], usage


def _rivals(source: Path) -> tuple[int, int]:
    """Count the cut edges of bisection by coordinates, and the fewest of METIS over the seeds."""
    instance = read_instance(source, Columns()).instance
    number = {unit.id: at for at, unit in enumerate(instance.units)}
    borders = np.array([(number[a], number[b]) for a, b in instance.borders])
    people = np.array([unit.population for unit in instance.units])
    # By rows and columns rather than by jittered centroids, so that its cuts are straight.
    points = np.array([unit.point for unit in instance.units]) // SPACING
    labels = np.zeros(len(people), int)

    def bisect(members: np.ndarray, first: int, count: int) -> None:
        labels[members] = first
        if count > 1:
            longer = np.ptp(points[members], axis=0).argmax()
            members = members[np.lexsort((points[members, 1 - longer], points[members, longer]))]
            totals, half = people[members].cumsum(), count // 2
            at = totals.searchsorted(totals[-1] * half / count)
            bisect(members[:at], first, half)
            bisect(members[at:], first + half, count - half)

    bisect(np.arange(len(people)), 0, _DISTRICTS)
    neighbours = [[] for _ in people]
    for a, b in borders.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    options = (pymetis.Options(seed=seed, contig=1, ufactor=4) for seed in SEEDS)
    metis = min(
        pymetis.part_graph(_DISTRICTS, neighbours, vweights=people, options=each).edge_cuts
        for each in options
    )
    return int((labels[borders[:, 0]] != labels[borders[:, 1]]).sum()), metis
