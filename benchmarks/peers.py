"""The hybrid search beside GerryChain and the paper's method, in the same run."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks import gerry, santiago
from benchmarks.measuring import SEEDS, report_seeds
from benchmarks.search import PAPER, best, solve
from mcpen.solver.budget import Budget
from mcpen.solver.phase2.hybrid import HybridSearch
from mcpen.solver.phase2.paper import PaperSearch
from mcpen.solver.phase2.rounds import Rounds
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.tasks import Task, TaskResult
from mcpen.solver.workers.local import local_workers

_EQUAL_SECONDS, _CURVE_SECONDS, _RACE_SECONDS = 10, 20, 6
_PLOT = Path(__file__).parent.parent / "docs" / "quality.svg"


def run(folder: Path) -> None:
    with ProcessPoolExecutor(2) as pool:  # Each side has one core, and a busy neighbour.
        theirs = list(pool.map(gerry.anneal, SEEDS))
        ours = list(pool.map(_race, SEEDS, [peer.mal_max for peer in theirs]))
    report_seeds("GerryChain: MAL_j* at 60 s", [peer.mal_max for peer in theirs], ".4f")
    report_seeds("GerryChain: plans a second", [peer.plans_per_second for peer in theirs], ",.0f")
    ratios = [rate / peer.plans_per_second for (rate, _), peer in zip(ours, theirs, strict=True)]
    report_seeds("Plans a second on one core, times GerryChain's", ratios, ".0f", "≥", 150)
    report_seeds(
        "Seconds to GerryChain's MAL_j*, on one core",
        [s for _, s in ours],
        ".2f",
        "≤",
        gerry.SECONDS / 20,
    )
    losses = [_losses(folder, seed) for seed in SEEDS]
    report_seeds(
        f"Best values where the paper's method wins, {_EQUAL_SECONDS} s each", losses, "d", "≤", 0
    )
    _plot({"hybrid": _curve(HybridSearch), "paper": _curve(PaperSearch)})


def _race(seed: int, target: float) -> tuple[float, float]:
    """Measure the plans evaluated a second, and the seconds until one is as good as the target."""
    search, reached = santiago.new_search(HybridSearch, seed, Budget()), [math.inf]

    def run_here(tasks: Sequence[Task]) -> Iterator[TaskResult]:
        for result in (task.run() for task in tasks):
            if santiago.values(result.plans.vectors)[:, 1].min(initial=math.inf) <= target:
                reached.append(time.perf_counter() - started)
            yield result

    started = time.perf_counter()
    Rounds([search], Budget(seconds=_RACE_SECONDS)).run(run_here)
    return search.evaluations / (time.perf_counter() - started), min(reached)


def _losses(folder: Path, seed: int) -> int:
    """Count the regions and criteria on which the paper's method finds the better best value."""
    hybrid, paper = (
        solve(folder, *PAPER, "--method", method, "--time-limit", _EQUAL_SECONDS, "--seed", seed)
        for method in ("hybrid", "paper")
    )
    return sum(
        int(((best(hybrid[name]) - best(paper[name])) * santiago.SIGNS > 0).sum()) for name in paper
    )


def _curve(method: Callable[..., Search]) -> list[tuple[float, float]]:
    """Trace the hypervolume share over time. It is computed afterwards, so that it costs none."""
    search, snapshots = santiago.new_search(method, SEEDS[0], Budget(seconds=_CURVE_SECONDS)), []
    budget = Budget(seconds=_CURVE_SECONDS)

    def note() -> None:
        seconds = _CURVE_SECONDS - budget.seconds_left
        if (
            not snapshots
            or search.finished
            or not budget.seconds_left
            or seconds > 1.7 * snapshots[-1][0]
        ):
            snapshots.append((seconds, [part.vectors for part in search.parts]))

    with local_workers(2) as workers:
        Rounds([search], budget).run(workers, note)
    return [
        (seconds, santiago.share(santiago.values(np.concatenate(parts))))
        for seconds, parts in snapshots
    ]


def _plot(curves: dict[str, list[tuple[float, float]]]) -> None:
    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    for (name, points), marker in zip(curves.items(), "os", strict=True):
        axes.plot(*zip(*points, strict=True), marker=marker, label=f"{name}: {points[-1][1]:.1f}%")
    axes.set(
        xlim=(0, None), xlabel="Seconds on two cores", ylabel="Share of the best known front (%)"
    )
    axes.set_title("Metropolitana 9/60, with no bound on MAL")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(_PLOT, metadata={"Date": None, "Creator": None})
