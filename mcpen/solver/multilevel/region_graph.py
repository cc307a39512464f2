"""The graph of what a region's rules leave free to draw."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Floats, Ints, Labels, Problem
from mcpen.solver.kernels.multilevel.graph import Graph, Weights
from mcpen.solver.multilevel.graph import (
    breadth_first_ranks,
    contracted,
    graph_of,
    merged_values,
    pieces_of,
)
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.multilevel.windows import windows_under
from mcpen.support.components import components

_MIN_UNITS, _MIN_UNITS_PER_DISTRICT = 80, 2


def suits_multilevel(units: int, districts: int) -> bool:
    """Tell whether a region has units enough for coarsening to pay."""
    return districts > 1 and units >= max(_MIN_UNITS, _MIN_UNITS_PER_DISTRICT * districts)


@dataclass(frozen=True)
class RegionGraph:
    """A region without its kept districts, in which neighbours that must be together are one."""

    graph: Graph
    """Kept districts may cut it into several pieces."""
    vertices: Ints
    """Each unit's vertex; NONE in a kept district."""
    kept: Labels
    """The districts of the units that have no vertex. They are numbered last."""
    districts: int
    seats: int

    @classmethod
    def of(cls, problem: Problem) -> RegionGraph:
        whole = graph_of(problem)
        ranks = breadth_first_ranks(whole)  # In this order, neighbours are near in memory.
        groups, kept_seats = _inseparable(problem, whole), problem.attributes["kept_seats"]
        is_kept = np.isin(groups, groups[kept_seats > 0])
        districts = problem.districts - int(np.count_nonzero(kept_seats))
        vertices = np.full(len(groups), NONE)
        vertices[~is_kept] = np.unique(
            merged_values(ranks, groups)[groups[~is_kept]], return_inverse=True
        )[1]
        kept = districts + np.unique(groups[is_kept], return_inverse=True)[1]
        seats = problem.seats - int(kept_seats.sum())
        return cls(contracted(whole, vertices), vertices, kept.astype(np.int16), districts, seats)

    def spec(self, problem: Problem, ceilings: Floats, weights: Weights) -> PartitionSpec:
        """Specify a weighted sum to minimise, under ceilings on the criteria of balance."""
        return PartitionSpec(self.districts, self.seats, windows_under(problem, ceilings), weights)

    def partition(self, plan: Labels) -> Labels | None:
        """Give a connected plan's district of each vertex. None if it breaks what is kept."""
        is_free = self.vertices != NONE
        names, labels = np.unique(plan[is_free], return_inverse=True)
        merged = merged_values(labels, self.vertices[is_free])
        fits = len(names) == self.districts and not np.isin(plan[~is_free], names).any()
        fits = fits and bool((merged[self.vertices[is_free]] == labels).all())
        return merged.astype(np.int16) if fits else None

    def plan(self, partition: Labels) -> Labels:
        """Give each unit's district."""
        plan = partition[self.vertices]
        plan[self.vertices == NONE] = self.kept
        return plan


def _inseparable(problem: Problem, graph: Graph) -> Ints:
    """Number the connected groups of units that must be together."""
    together = problem.pairs[problem.pairs["together"]]
    return pieces_of(graph, components(len(problem.units), together["unit"], together["other"]))
