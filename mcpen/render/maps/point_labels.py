"""District labels as points in the plane, for maps that are not drawn in cells."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcpen.model.plan import Plan
from mcpen.render.maps.geometry import Box
from mcpen.render.maps.labels import Anchors, place_labels
from mcpen.render.maps.scene import Scene
from mcpen.render.maps.unit_arrays import UnitArrays
from mcpen.render.maps.view import CELL_HEIGHT, View

_COLUMNS = 32
"""Characters across a square map, so labels stay at least a 16th of its side apart."""
_NO_PIECE = -1


class PointLabel(NamedTuple):
    """A district's label, and its centre in the atlas's metres."""

    text: str
    x: float
    y: float


class LabelPlacer:
    """The terminal map's label placement, run on a grid that is laid over a square box.

    No label is put in `exclude`, the part that an inset shows. One placer serves any plan.
    """

    def __init__(self, unit_arrays: UnitArrays, box: Box, exclude: Box | None = None) -> None:
        self._unit_arrays = unit_arrays
        self._view = view = View.fitting(box, _COLUMNS, _COLUMNS // CELL_HEIGHT)
        self._cell_units = Scene(unit_arrays, view).cell_units
        rows, columns = np.divmod(np.arange(len(self._cell_units)), view.columns)
        x = view.box.west + (columns + 0.5) * view.scale
        y = view.box.north - (rows + 0.5) * view.scale * CELL_HEIGHT
        self._centres = np.column_stack([x, y])
        self._excluded = np.zeros(len(x), bool)
        if exclude:
            self._excluded = exclude.meets(np.column_stack([x, y, x, y]))

    def place(self, plan: Plan, by_piece: bool = True) -> list[PointLabel]:
        """Label each district, or each connected piece of one, that is in the box and has room."""
        index, instance = self._unit_arrays.index, self._unit_arrays.atlas.instance
        texts: list[str] = []
        piece_of = np.full(len(index) + 1, _NO_PIECE)
        for district in plan.districts:
            units = [unit_id for unit_id in district.units if unit_id in index]
            for piece in instance.pieces(units) if by_piece else [units]:
                piece_of[[index[unit_id] for unit_id in piece]] = len(texts)
                texts.append(district.label)
        grid = np.where(self._excluded, _NO_PIECE, piece_of[self._cell_units])
        anchors = Anchors(grid.reshape(-1, self._view.columns), len(texts))
        placed = place_labels(texts, anchors, self._excluded, (" ", " "))
        return [
            PointLabel(texts[piece], *self._centres[label.cells].mean(axis=0).tolist())
            for piece, label in sorted(placed.items())
        ]
