"""The national plans that every run stores."""

import math

import numpy as np

from mcpen.model.bounds import Bound
from mcpen.model.criteria import MAL, Criterion, D, G, T
from mcpen.model.ranking import TIE_BREAK
from mcpen.query.national.front import front
from mcpen.query.national.keys import Key
from mcpen.query.national.measures import Floats, Ints, Measure
from mcpen.query.national.pool import Pool

_CURVE_SIZE = 200


def bests(pool: Pool) -> list[Ints]:
    """Find the best plan on MAL, and on each of the run's criteria."""
    return [
        pool.best([pool.space], [Key.plain(pool.directed(criterion))])[0]
        for criterion in dict.fromkeys([MAL, *pool.run.criteria])
    ]


def curves(pool: Pool) -> list[Ints]:
    """Find plans along the trade-offs of MAL with D, G and T, where the run optimised those."""
    others = [criterion for criterion in (D, G, T) if criterion in pool.run.criteria]
    return [combination for other in others for combination in curve(pool, other)]


def curve(pool: Pool, other: Criterion, highest_mal: float = math.inf) -> Ints:
    """Find up to 200 evenly spread plans on the front of MAL and a criterion that adds up."""
    directed = map(pool.directed, dict.fromkeys([MAL, other, *TIE_BREAK]))
    sums = [measure for measure in directed if isinstance(measure, Measure) and measure.additive]
    ceiling = Bound(MAL, 1, highest_mal).highest_ticks(pool.run.nation)
    found = front(pool.space, sums, ceiling)
    return found[_spaced([measure.of(found) for measure in sums[:2]])]


def _spaced(axes: list[Floats]) -> Ints:
    """Choose points at even distances along a curve, with both its ends."""
    if len(axes[0]) <= _CURVE_SIZE:
        return np.arange(len(axes[0]))
    along = sum(np.abs(axis - axis[0]) / np.ptp(axis) for axis in axes)
    return np.unique(
        np.searchsorted(along, np.linspace(0, 2, _CURVE_SIZE)).clip(max=len(axes[0]) - 1)
    )
