"""The ways in which regions' districts and seats add up to the nation's, as a layered graph."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model.rules import RegionQuota
from mcpen.query.national.measures import Floats, Ints


class Group(NamedTuple):
    """The options of one region that have the same districts and seats."""

    region: str
    quota: RegionQuota
    size: int


@dataclass(frozen=True, eq=False)
class Network:
    """A graph in which each path from node 0 to the last node is an allocation.

    A node is a sum of quotas so far. An edge adds one group, and a layer of edges is one region.
    """

    group_of: Ints
    """For each option. It never falls."""
    groups: int
    nodes: int
    source: Ints
    group: Ints
    target: Ints
    layer_starts: Ints
    """Where each layer's edges begin, and where the last layer's end."""

    @classmethod
    def of(cls, groups: Sequence[Group], total: RegionQuota) -> Network:
        """Build the graph for these groups, given in the order of their options."""
        by_region: dict[str, list[int]] = {}
        for number, group in enumerate(groups):
            by_region.setdefault(group.region, []).append(number)
        # The largest region comes last, where the rest of a combination prunes it hardest.
        order = sorted(by_region.values(), key=lambda members: sum(groups[g].size for g in members))
        quotas = np.array([group.quota for group in groups], np.intp)
        fewest_left = np.sum([quotas[members].min(axis=0) for members in order], axis=0)
        most_left = np.sum([quotas[members].max(axis=0) for members in order], axis=0)
        sums, first_node, nodes, layers = np.zeros((1, 2), np.intp), 0, 1, []
        for members in order:
            fewest_left = fewest_left - quotas[members].min(axis=0)
            most_left = most_left - quotas[members].max(axis=0)
            after = sums[:, None] + quotas[members]
            fits = (after + fewest_left <= total) & (after + most_left >= total)
            sources, choices = np.nonzero(fits.all(axis=2))
            codes = after[sources, choices] @ [total.seats + 1, 1]
            distinct, targets = np.unique(codes, return_inverse=True)
            layers.append([first_node + sources, np.array(members)[choices], nodes + targets])
            sums = np.column_stack(np.divmod(distinct, total.seats + 1))
            first_node, nodes = nodes, nodes + max(1, len(distinct))
        source, group_of_edge, target = np.concatenate(layers, axis=1)
        group_of = np.repeat(np.arange(len(groups)), [group.size for group in groups])
        starts = np.cumsum([0, *(len(layer[0]) for layer in layers)])
        return cls(group_of, len(groups), nodes, source, group_of_edge, target, starts)

    @cached_property
    def layers(self) -> list[slice]:
        """List each region's edges."""
        return [slice(*ends) for ends in pairwise(self.layer_starts.tolist())]

    def keeping(self, edges: NDArray[np.bool_]) -> Network:
        """Drop the edges that are not flagged. Nodes keep their numbers."""
        kept = np.flatnonzero(edges)
        return replace(
            self,
            source=self.source[kept],
            group=self.group[kept],
            target=self.target[kept],
            layer_starts=np.searchsorted(kept, self.layer_starts),
        )

    def least_to_go(self, costs: Floats, fold: np.ufunc = np.add, neutral: float = 0) -> Floats:
        """Find the cheapest way from each node to the last, given each group's cost."""
        least, edge_costs = np.full(self.nodes, np.inf), costs[self.group]
        least[-1] = neutral
        for layer in reversed(self.layers):
            onward = fold(edge_costs[layer], least[self.target[layer]])
            np.minimum.at(least, self.source[layer], onward)
        return least

    def least_so_far(self, costs: Floats) -> Floats:
        """Find the cheapest way from node 0 to each node, given each group's cost."""
        least, edge_costs = np.full(self.nodes, np.inf), costs[self.group]
        least[0] = 0
        for layer in self.layers:
            np.minimum.at(least, self.target[layer], least[self.source[layer]] + edge_costs[layer])
        return least

    def cheapest_path(self, costs: Floats) -> list[int]:
        """List the groups on a cheapest path, of which there must be one."""
        to_go = self.least_to_go(costs)
        tight = np.flatnonzero(costs[self.group] + to_go[self.target] == to_go[self.source])
        best_edge = np.zeros(self.nodes, np.intp)
        best_edge[self.source[tight]] = tight
        node, groups = 0, []
        for _ in self.layers:
            groups.append(int(self.group[best_edge[node]]))
            node = self.target[best_edge[node]]
        return groups

    def count_paths(self, sizes: Ints) -> int:
        """Count the combinations, given each group's number of options."""
        ways = np.zeros(self.nodes, object)  # The counts outgrow 64 bits.
        ways[0], factors = 1, sizes.astype(object)[self.group]
        for layer in self.layers:
            np.add.at(ways, self.target[layer], ways[self.source[layer]] * factors[layer])
        return int(ways[-1])
