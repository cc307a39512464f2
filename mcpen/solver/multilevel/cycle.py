"""The V-cycle: coarsen a graph within a partition's districts, and anneal on the way back."""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Ints, Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.annealing import Cooling, anneal
from mcpen.solver.multilevel.graph import contracted, kinds_of, matching, merged_values
from mcpen.solver.multilevel.spec import PartitionSpec

_MATCHINGS_PER_LEVEL = 2
_MIN_SHRINKING = 0.85
_MAX_VERTEX = 1 / 3
"""Of a district's people."""


class Cycle(NamedTuple):
    """How one V-cycle goes."""

    coarsest: float
    """It coarsens until a district has about so many vertices."""
    first: Cooling
    """On the coarsest graph."""
    later: Cooling
    slack: float = 0.5
    """On a coarse graph the windows are wider, by this part of a mean vertex."""


def v_cycle(
    graph: Graph,
    labels: Labels,
    spec: PartitionSpec,
    cycle: Cycle,
    moves: int,
    random: np.random.Generator,
) -> Labels:
    """Anneal connected districts on ever finer graphs. The result may be worse than the start."""
    graphs, groupings = _coarsened(graph, labels, spec, cycle.coarsest, random)
    for groups in groupings:
        labels = merged_values(labels, groups).astype(np.int16)
    shares = np.sqrt([len(level.vertices) for level in graphs])
    budgets, cooling = (moves * shares / shares.sum()).astype(int).tolist(), cycle.first
    for level in range(len(groupings), 0, -1):
        slack = round(cycle.slack * graphs[level].vertices["people"].mean())
        windows = spec.windows._replace(
            low=spec.windows.low - slack, high=spec.windows.high + slack
        )
        wider = spec._replace(windows=windows)
        labels = anneal(graphs[level], labels, wider, cooling, budgets[level], random).last
        labels, cooling = labels[groupings[level - 1]], cycle.later
    return anneal(graph, labels, spec, cooling, budgets[0], random).best


def _coarsened(
    graph: Graph, labels: Labels, spec: PartitionSpec, coarsest: float, random: np.random.Generator
) -> tuple[list[Graph], list[Ints]]:
    """List ever coarser graphs, with the groups that lead from each to the next.

    No vertex spans two districts, nor two subdivisions or baseline districts where those count.
    """
    columns = [labels.astype(np.int64)]
    columns += [graph.vertices["subdivision"]] if spec.weights.splits else []
    columns += [graph.vertices["baseline"]] if spec.weights.moved else []
    kinds, graphs, groupings = kinds_of(*columns), [graph], []
    max_people = round(_MAX_VERTEX * graph.vertices["people"].sum() / spec.districts)
    while (count := len(kinds)) > 2 * coarsest * spec.districts:
        groups = np.arange(count)
        for _ in range(_MATCHINGS_PER_LEVEL):
            mates = matching(graph, kinds, max_people, random)
            graph, kinds, groups = (
                contracted(graph, mates),
                merged_values(kinds, mates),
                mates[groups],
            )
        if len(kinds) > _MIN_SHRINKING * count:
            break
        graphs.append(graph)
        groupings.append(groups)
    return graphs, groupings
