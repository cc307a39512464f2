"""What the coordinator costs beside its workers, on a Dask cluster on loopback."""

import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from benchmarks.measuring import report
from mcpen.services.solve import solve_instance
from mcpen.support.progress import Observer
from tests.processes import Cluster


class _Meter(Observer):
    """A meter of the processor seconds of this process and of the workers, at each stage."""

    def __init__(self, workers: list[psutil.Process]) -> None:
        self._workers, self.readings = workers, {}

    def stage(self, text: str) -> None:
        theirs = sum(sum(worker.cpu_times()[:2]) for worker in self._workers)
        self.readings[text.split(":")[0]] = time.process_time(), theirs


def run(folder: Path) -> None:
    for name, flags in (("Default run", {}), ("No regions", {"no_regions": True})):
        (folder / "scheduler.json").unlink(missing_ok=True)
        with ExitStack() as stack:
            cluster = Cluster(stack, folder)
            meter = _Meter([psutil.Process(worker.pid) for worker in cluster.add_workers(2)])
            solve_instance(
                None, flags | {"scheduler": cluster.address}, folder / "cluster.db", meter
            )
        start, end = meter.readings["Phase II"], meter.readings["Storing the plans"]
        ours, theirs = end[0] - start[0], end[1] - start[1]
        report(
            f"{name}: processor time in Phase II",
            f"coordinator {ours:.1f} s, workers {theirs:.0f} s: {ours / (ours + theirs):.0%}, "
            f"or one for {theirs / ours:.0f} workers",
        )
