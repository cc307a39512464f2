"""Bounds on `cut_edges`, from how many borders it takes to cut a region."""

from functools import cached_property

from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.windows import Windows

_FEW_UNITS = 20_000


class CutEdgeBounds(CriterionBounds):
    """Bounds on the borders between districts."""

    def at_least(self, windows: Windows) -> float:
        # The districts form a connected graph, which is a tree only if all its edges are bridges.
        cuts = windows.quota.districts - 1
        return cuts + 1 if self.region.size <= _FEW_UNITS and cuts > self._bridges else cuts

    def at_most(self, windows: Windows) -> float:
        # Each district keeps a spanning tree.
        region = self.region
        borders = len(region.instance.inner_borders[region.name])
        return borders - (region.size - windows.quota.districts)

    @cached_property
    def _bridges(self) -> int:
        """Count the borders that alone hold the region together, by depth-first search."""
        neighbours, depth, bridges = self.region.neighbours, {0: 0}, 0
        path, highest = [iter(neighbours[0])], [0]
        while path:
            unit = next(path[-1], None)
            if unit is None:
                path.pop()
                reached = highest.pop()
                if path:
                    bridges += reached >= len(path)
                    highest[-1] = min(highest[-1], reached)
            elif unit not in depth:
                depth[unit] = len(path)
                highest.append(len(path))
                path.append(iter(neighbours[unit]))
            elif depth[unit] != len(path) - 2:
                highest[-1] = min(highest[-1], depth[unit])
        return bridges
