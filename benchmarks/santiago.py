"""Metropolitana with 9 districts and 60 seats, and its best known front."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import moocore
import numpy as np

from mcpen.formats.sources.instance import Columns, locate_instance, read_instance
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.budget import Budget
from mcpen.solver.kernels.arrays import Floats
from mcpen.solver.phase1 import grouping
from mcpen.solver.phase2.search import Search
from mcpen.solver.region import Region
from mcpen.solver.warm_up import warm_up
from mcpen.support.progress import Observer

SIGNS = np.array([criterion.sign for criterion in PAPER_CRITERIA])


@cache
def region() -> Region:
    instance = read_instance(locate_instance(None), Columns()).instance
    return Region(instance, Rules(28, 155, 3, 8), "Metropolitana", RegionQuota(9, 60))


def new_search(
    method: Callable[..., Search], seed: int, budget: Budget, other: Region | None = None
) -> Search:
    """Start a search of Metropolitana, or of another region, from Phase I's grouping."""
    warm_up(Observer())
    chosen = other or region()
    start = grouping.search(
        chosen,
        abs(chosen.nation.gap(sum(u.population for u in chosen.units), chosen.quota.seats)),
        seed,
        budget,
    )
    return method(
        chosen.problem(PAPER_CRITERIA), 20_000, start.labels, chosen.random(seed, "search"), budget
    )


def values(vectors: Floats) -> Floats:
    """Convert an archive's signed ticks to the values that users see."""
    return (
        vectors * SIGNS * [float(criterion.tick(region().nation)) for criterion in PAPER_CRITERIA]
    )


def share(plans: Floats) -> float:
    """Compute the hypervolume of the plans with MAL ≤ 1, in percent of the best known front's."""
    return 100 * _volume(plans[plans[:, 0] <= 1]) / _best_volume()


@cache
def _best_known() -> Floats:
    return np.loadtxt(Path(__file__).with_name("metropolitana-9-60.csv"), delimiter=",", skiprows=1)


@cache
def _best_volume() -> float:
    return _volume(_best_known())


def _volume(plans: Floats) -> float:
    known = _best_known() * SIGNS
    scaled = (plans * SIGNS - known.min(axis=0)) / np.ptp(known, axis=0)
    return moocore.hypervolume(scaled, ref=[1.1] * len(SIGNS)) if len(plans) else 0.0
