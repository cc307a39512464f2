"""A view of very many units as rows of pixels, as a shape for each would overwhelm a browser."""

from collections.abc import Iterator

import numpy as np

from mcpen.render.maps.geometry import Box, Ints, Mask
from mcpen.render.maps.raster import DOTS_ACROSS, DOTS_DOWN, rasterise
from mcpen.render.maps.unit_arrays import NO_UNIT, UnitArrays
from mcpen.render.maps.view import View

INK = -2
"""The colour of borders and hatching."""
_HATCH_PERIOD = 6


class SvgRaster:
    """The unit under each pixel of a square box."""

    def __init__(self, unit_arrays: UnitArrays, box: Box, pixels: int) -> None:
        view = View.fitting(box, pixels // DOTS_ACROSS, pixels // DOTS_DOWN)
        self._units = rasterise(unit_arrays, view)

    def strokes(self, districts: Ints, colours: Ints, hatched: Mask) -> Iterator[tuple[int, str]]:
        """Yield each colour, with a path that strokes its runs of pixels. Arrays are by unit."""
        owners = districts[self._units]
        inked = hatched[self._units] & (np.indices(owners.shape).sum(axis=0) % _HATCH_PERIOD == 0)
        inked[1:] |= owners[1:] != owners[:-1]
        inked[:, 1:] |= owners[:, 1:] != owners[:, :-1]
        pixels = np.where(inked, INK, colours[self._units])
        starts = np.flatnonzero(np.diff(pixels, axis=1, prepend=INK - 1))
        rows, columns = np.divmod(starts, pixels.shape[1])
        runs = np.column_stack([columns, rows, np.diff(starts, append=pixels.size)])
        shades = pixels.ravel()[starts]
        for colour in np.unique(shades[shades != NO_UNIT]).tolist():
            yield colour, "".join(f"M{x} {y}.5h{n}" for x, y, n in runs[shades == colour].tolist())
