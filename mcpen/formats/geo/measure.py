"""Measuring a layer: its units' centroids, areas, perimeters and borders."""

from functools import partial

import numpy as np
import shapely

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.geo.borders import find_borders
from mcpen.formats.geo.centroids import projected
from mcpen.formats.geo.crs import Coordinates, Georeference, metres_per_unit
from mcpen.formats.geo.ellipsoid import side_lengths
from mcpen.formats.geo.gaps import find_gaps
from mcpen.formats.geo.geography import Gap, Geography, RowPair, UnitShape
from mcpen.formats.geo.layers import Layer, Shapes
from mcpen.formats.geo.repair import check_polygons, made_valid, without_overlaps
from mcpen.formats.geo.segments import Segments
from mcpen.formats.tabular.table import Column


def measure_layer(
    layer: Layer, ids: Column, diagnostics: Diagnostics, *, needs_centroids: bool
) -> Geography:
    """Derive the geography from a layer. If its shapes are faulty, the result has only ids."""
    # Coordinates that are no numbers are reported as faults, not as warnings.
    with diagnostics.about(ids.path), np.errstate(all="ignore"):
        try:
            return _measure(layer, ids, diagnostics.notes, needs_centroids)
        except shapely.errors.GEOSException as error:
            cause = f"{ids.path} has outlines that cannot be repaired: {quoted(error)}."
            raise InputError(cause, "Run your GIS's tool for fixing geometries on it.") from None
    return Geography(ids.cells)


def _measure(layer: Layer, ids: Column, notes: list[str], needs_centroids: bool) -> Geography:
    shapes = np.asarray(shapely.force_2d(layer.shapes[[line - 1 for line in ids.lines]]))
    check_polygons(shapes, ids)
    georeference = Georeference.of(ids.path, layer.crs, shapes, notes)
    if not georeference and (metres := metres_per_unit(layer.crs)) != 1:
        shapes = np.asarray(shapely.transform(shapes, lambda points: points * metres))
    shapes = made_valid(georeference.seamless(shapes) if georeference else shapes, ids, notes)
    shapes, overlapped = without_overlaps(shapes, ids, notes)
    shapes = np.asarray(shapely.orient_polygons(shapes))
    segments, planar_areas = _segments(shapes, georeference), shapely.area(shapes)
    if georeference:
        outlines = map(georeference.outline, shapes)
        sizes: list[tuple[float, str | None]] = [(o.area, o.text) for o in outlines]
    else:
        sizes = [(round(area, 3), None) for area in planar_areas.tolist()]
    borders = find_borders(segments, planar_areas, [area for area, _ in sizes], overlapped, notes)
    gaps = find_gaps(segments, shapes, borders, partial(_side_lengths, georeference))
    borders |= _closed(gaps, borders, segments.perimeters)
    geography = Geography(ids.cells, {pair: round(length, 3) for pair, length in borders.items()})
    geography.gaps = gaps
    for row, (area, outline) in enumerate(sizes):
        geography.shapes[row] = UnitShape(area, round(segments.perimeters[row], 3), outline)
    if needs_centroids and georeference:
        geography.centroids = projected(
            georeference.centroids(shapes), "the outlines' centroids", notes
        )
    elif needs_centroids:
        centroids = shapely.get_coordinates(shapely.centroid(shapes)).tolist()
        geography.centroids = [(round(x, 3), round(y, 3)) for x, y in centroids]
    return geography


def _closed(
    gaps: list[Gap], borders: dict[RowPair, float], perimeters: dict[int, float]
) -> dict[RowPair, float]:
    """Make a border of each enclosed gap, no longer than what is left of either perimeter."""
    left, closed = dict(perimeters), {}
    for pair, length in borders.items():
        for row in pair:
            left[row] -= length
    for gap in gaps:
        if gap.is_enclosed:
            closed[gap.pair] = max(min(gap.length, *(left[row] for row in gap.pair)), 0)
            for row in gap.pair:
                left[row] -= closed[gap.pair]
    return closed


def _segments(shapes: Shapes, georeference: Georeference | None) -> Segments:
    segments = Segments()
    parts, units = shapely.get_parts(shapes, return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    for ring, unit in zip(rings, units[part_of].tolist(), strict=True):
        coordinates = shapely.get_coordinates(ring)
        points = coordinates[:, 0] + 1j * coordinates[:, 1]
        segments.add(unit, points.tolist(), _side_lengths(georeference, coordinates))
    return segments


def _side_lengths(georeference: Georeference | None, line: Coordinates) -> list[float]:
    """Measure each side of a line, in metres."""
    if georeference:
        return side_lengths(georeference.degrees(line).tolist())
    return list(abs(np.diff(line[:, 0] + 1j * line[:, 1])).tolist())
