"""Fewest cut edges on maps of the 2010 US census, whose files are not part of mcpen."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from benchmarks.measuring import SEEDS, mcpen, report, report_seeds
from mcpen import Study
from mcpen.model.progress import ArchiveStatus, SearchObserver
from mcpen.services.solve import solve_instance

# Validi and Buchanan, "Political districting to minimize cut edges": districts, and proven optimum.
_OPTIMA = {
    "maine-counties": (2, 16),
    "new-mexico-counties": (3, 17),
    "west-virginia-counties": (3, 23),
    "oklahoma-counties": (5, 40),
    "iowa-counties": (4, 33),
    "new-hampshire-tracts": (2, 26),
}
_GOAL = "--criteria", "cut_edges,deviation", "--require", "deviation <= 0.5"
_OHIO_DISTRICTS = 16


def run(folder: Path, maps: Path) -> None:
    from benchmarks import gerry  # Not above, where each timed process would load it.

    for name, (districts, optimum) in _OPTIMA.items():
        found = [_cut_edges(folder, maps / f"{name}.json", districts, 10, seed) for seed in SEEDS]
        report_seeds(f"{name}, {districts} districts, 10 s: cut edges", found, ".0f", "≤", optimum)
    ohio, legal = maps / "ohio-tracts.json", []
    for seed in SEEDS:
        started = time.perf_counter()
        found = _cut_edges(folder, ohio, _OHIO_DISTRICTS, 2, seed)
        legal.append(time.perf_counter() - started if found < math.inf else math.inf)
    report_seeds("Ohio: seconds of a whole command that stores a legal plan", legal, ".1f", "≤", 5)
    _report_first_plan(folder, ohio)
    ours = [_cut_edges(folder, ohio, _OHIO_DISTRICTS, 60, seed) for seed in SEEDS]
    report_seeds("Ohio, 60 s: cut edges", ours, ".0f", "≤", 379)
    with ProcessPoolExecutor(2) as pool:
        theirs = list(pool.map(partial(gerry.short_bursts, ohio, _OHIO_DISTRICTS), SEEDS))
    report_seeds("Ohio, 60 s of GerryChain's short bursts: cut edges", theirs, "d")
    _report_borders(maps)


def _report_first_plan(folder: Path, ohio: Path) -> None:
    seconds = []
    for seed in SEEDS:
        started = time.time()
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            seconds.append(pool.submit(_first_plan, folder, ohio, seed).result() - started)
    report_seeds("Ohio: seconds from Python's start to a legal plan", seconds, ".1f", "≤", 5)


class _FirstPlan(SearchObserver):
    at = math.inf

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        if archives[0].plans:
            self.at = time.time()
            raise KeyboardInterrupt


def _first_plan(folder: Path, ohio: Path, seed: int) -> float:
    flags = {"criteria": _GOAL[1], "require": _GOAL[3], "link_islands": True, "time_limit": 60}
    observer = _FirstPlan()
    solve_instance(
        ohio, flags | {"districts": _OHIO_DISTRICTS, "seed": seed}, folder / "first.db", observer
    )
    return observer.at


def _cut_edges(folder: Path, source: Path, districts: int, seconds: float, seed: int) -> float:
    (path := folder / "census.db").unlink(missing_ok=True)
    flags = "--districts", districts, "--time-limit", seconds, "--seed", seed, "--link-islands"
    mcpen("solve", source, *_GOAL, *flags, "--db", path, status=None)
    with Study(path) as study:
        (row,) = study.sql("SELECT min(cut_edges) AS cut FROM v_plans WHERE kind = 'archive'")
    return math.inf if row["cut"] is None else row["cut"]


def _report_borders(maps: Path) -> None:
    from mcpen.formats.sources.instance import Columns, read_instance

    graph, shapes = (
        set(read_instance(maps / name, Columns()).instance.borders)
        for name in ("iowa-counties.json", "shapes/iowa-counties.shp")
    )
    result = f"{len(shapes)}, of which {len(shapes & graph)} are the graph's"
    report("Iowa: borders from the shapefile", result, f"The graph's {len(graph)}")
