"""The national plans that every run stores."""

import numpy as np

from mcpen.model.criteria import MAL, D, G, T
from mcpen.query.national import ranking
from mcpen.query.national.pool import Pool
from mcpen.query.national.ranking import Key
from mcpen.query.national.space import Floats, Ints

_CURVE_SIZE = 200


def bests(pool: Pool) -> list[Ints]:
    """The best plan on MAL and on each of the run's criteria."""
    return [
        pool.best([pool.space], [Key.plain(pool.directed(criterion))])[0]
        for criterion in dict.fromkeys([MAL, *pool.run.criteria])
    ]


def curves(pool: Pool) -> list[Ints]:
    """Plans along the trade-offs of MAL with D, G and T."""
    combinations: list[Ints] = []
    for other in (D, G, T):
        if other in pool.run.criteria:
            measures = [
                pool.directed(criterion) for criterion in dict.fromkeys([MAL, other, D, G, T])
            ]
            curve = ranking.front(pool.space, measures)
            combinations.extend(curve[_spaced([measure.of(curve) for measure in measures[:2]])])
    return combinations


def _spaced(axes: list[Floats]) -> Ints:
    """Points at even distances along a curve, with both its ends."""
    if len(axes[0]) <= _CURVE_SIZE:
        return np.arange(len(axes[0]))
    along = sum(np.abs(axis - axis[0]) / np.ptp(axis) for axis in axes)
    return np.unique(
        np.searchsorted(along, np.linspace(0, 2, _CURVE_SIZE)).clip(max=len(axes[0]) - 1)
    )
