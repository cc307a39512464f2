"""More workers, and enumeration on one."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks import santiago
from benchmarks.measuring import Usage, mcpen, report
from mcpen.model.rules import RegionQuota
from mcpen.solver.budget import Budget
from mcpen.solver.phase2.hybrid import HybridSearch
from mcpen.solver.phase2.rounds import Rounds
from mcpen.solver.workers.local import local_workers

_TWO_DISTRICTS = {
    "Coquimbo": 6,
    "Valparaíso": 16,
    "O'Higgins": 7,
    "Maule": 9,
    "Araucanía": 9,
    "Los Lagos": 7,
}


def run(folder: Path) -> None:
    _report_workers(folder)
    _report_ceiling(folder)
    _report_exact_fronts()


def _report_workers(folder: Path) -> None:
    one, two = (mcpen("solve", "--workers", n, "--db", folder / f"workers{n}.db") for n in (1, 2))
    result = (
        f"×{_searching(one) / _searching(two):.2f}; "
        f"the whole command ×{one.seconds / two.seconds:.2f}"
    )
    report("Two workers against one, the default run: Phase II", result, "×1.8")


def _report_ceiling(folder: Path) -> None:
    """Measure how much shared cores slow each other down, which no program can make up for."""

    def alone(copy: int) -> float:
        flags = "--allocation", "paper-allocation.csv", "--only", "Metropolitana", "--effort", 0.2
        return _searching(mcpen("solve", *flags, "--workers", 1, "--db", folder / f"{copy}.db"))

    with ThreadPoolExecutor(2) as pool:
        ratio = 2 * alone(0) / max(pool.map(alone, (1, 2)))
    report("This machine's ceiling: two separate one-worker runs at once", f"×{ratio:.2f}")


def _report_exact_fronts() -> None:
    chile, seconds = santiago.region(), {}
    for name, seats in _TWO_DISTRICTS.items():
        region, started = (
            replace(chile, name=name, quota=RegionQuota(2, seats)),
            time.perf_counter(),
        )
        search = santiago.new_search(HybridSearch, 1, Budget(), region)
        with local_workers(1) as workers:
            Rounds([search], Budget()).run(workers)
        seconds[name] = time.perf_counter() - started if search.exhaustive else math.inf
    report(
        "Exact two-district fronts, on one core",
        ", ".join(f"{name} {s:.1f} s" for name, s in seconds.items()),
        "3 s each",
    )


def _searching(usage: Usage) -> float:
    return usage.stages["Storing the plans"] - usage.stages["Phase II"]
