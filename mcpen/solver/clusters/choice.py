"""Choosing a clustering, by set partitioning. It is a heuristic, and no proof rests on it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcpen.solver.clusters.clustering import SeatedCluster
from mcpen.solver.exact.relaxations.clusters.subdivisions import membership
from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.support.highs import add_columns, new_highs

_SHORTLIST, _MAX_NODES = 300, 30


def cheapest_clustering(
    costs: Mapping[SeatedCluster, float],
    whole: SeatedCluster,
    known: Sequence[SeatedCluster],
    most: int,
) -> list[SeatedCluster]:
    """Divide `whole` into at most so many clusters, at a low cost. Returns none if it finds no way.

    The integer program only has the `known` clusters, and those that its relaxation favours.
    """
    clusters, count = list(costs), whole.members.bit_length()
    shares = np.array([(1, cluster.districts, cluster.seats) for cluster in clusters])
    entries = np.hstack([shares, membership([cluster.members for cluster in clusters], count)])
    totals = np.array([most, whole.districts, whole.seats] + [1] * count, np.float64)
    prices, kept = np.array(list(costs.values())), np.arange(len(clusters))
    if len(clusters) > _SHORTLIST:
        relaxed = _solve(prices, entries, totals, is_whole=False)
        favoured = np.argsort(relaxed.col_dual, kind="stable")[:_SHORTLIST]
        kept = np.union1d(favoured, np.flatnonzero([cluster in known for cluster in clusters]))
    found = _solve(prices[kept], entries[kept], totals, is_whole=True)
    chosen = kept[np.array(found.col_value) > 0.5] if found.value_valid else kept[:0]
    is_partition = (entries[chosen].sum(axis=0) == totals)[1:].all()
    return [clusters[at] for at in chosen] if is_partition else []


def _solve(costs: Floats, entries: Ints, totals: Floats, is_whole: bool) -> Any:
    """Minimise the cost. The first total is a ceiling, and the others must be met."""
    highs, none = new_highs(), np.empty(0, np.int32)
    highs.addRows(len(totals), np.r_[0, totals[1:]], totals, 0, none, none, np.empty(0))
    add_columns(highs, costs, entries)
    if is_whole:
        columns = np.arange(len(costs), dtype=np.int32)
        highs.changeColsIntegrality(len(costs), columns, np.ones(len(costs), np.uint8))
        highs.setOptionValue("mip_max_nodes", _MAX_NODES)
        highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getSolution()
