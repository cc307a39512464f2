"""The units of one map as arrays."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.geometry import Box, Floats, Ints

NO_UNIT = -1
"""Marks empty space. Arrays by unit have one more entry at the end, which this index picks."""
TINTS = 4


class UnitArrays:
    """The geometry and adjacency of a map's units, each numbered by its position in `ids`."""

    def __init__(self, atlas: Atlas, unit_ids: Iterable[str]) -> None:
        self.atlas = atlas
        self.ids = sorted(set(unit_ids))
        self.index = {unit_id: at for at, unit_id in enumerate(self.ids)}

    def name(self, unit: int) -> str:
        return self.atlas.instance.by_id[self.ids[unit]].name

    @cached_property
    def frame(self) -> Box:
        return self.atlas.frame(self.ids, *self.parts)

    @cached_property
    def remote(self) -> list[str]:
        """List the units that the frame does not show: outside it, or with no outline."""
        boxes, units = self.parts
        shown = set(units[self.frame.meets(boxes)].tolist())
        return [unit_id for at, unit_id in enumerate(self.ids) if at not in shown]

    @cached_property
    def points(self) -> Floats:
        return self.atlas.points(self.ids)

    @cached_property
    def parts(self) -> tuple[Floats, Ints]:
        """Give the bounding box of each ring, and its unit."""
        return self.atlas.boxes(self.ids)

    @cached_property
    def edges(self) -> tuple[Floats, Floats, Ints]:
        """Give the start and end of each outline segment, and its unit."""
        rings = [(at, r) for at, unit_id in enumerate(self.ids) for r in self.atlas.rings(unit_id)]
        none = np.empty((0, 2))
        return (
            np.concatenate([none, *(ring[:-1] for _, ring in rings)]),
            np.concatenate([none, *(ring[1:] for _, ring in rings)]),
            np.array([at for at, _ in rings], np.intp).repeat([len(r) - 1 for _, r in rings]),
        )

    @cached_property
    def neighbours(self) -> list[list[int]]:
        neighbours: list[list[int]] = [[] for _ in self.ids]
        for a, b in self.atlas.instance.borders:
            if a in self.index and b in self.index:
                neighbours[self.index[a]].append(self.index[b])
                neighbours[self.index[b]].append(self.index[a])
        return neighbours

    @cached_property
    def tints(self) -> Ints:
        """Choose a shade for each unit that few of its neighbours share."""
        tints = [-1] * len(self.ids)
        for unit in sorted(range(len(tints)), key=lambda unit: -len(self.neighbours[unit])):
            tints[unit] = min(range(TINTS), key=[tints[n] for n in self.neighbours[unit]].count)
        return np.array([*tints, 0])
