"""Measuring a layer: its units' centroids, areas, perimeters and borders."""

import numpy as np
import shapely

from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo.borders import find_borders
from mcpen.formats.geo.centroids import projected
from mcpen.formats.geo.crs import Georeference
from mcpen.formats.geo.ellipsoid import side_lengths
from mcpen.formats.geo.geography import Geography, UnitShape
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
        return _measure(layer, ids, diagnostics.notes, needs_centroids)
    return Geography(ids.cells)


def _measure(layer: Layer, ids: Column, notes: list[str], needs_centroids: bool) -> Geography:
    shapes = np.asarray(shapely.force_2d(layer.shapes[[line - 1 for line in ids.lines]]))
    check_polygons(shapes, ids)
    georeference = Georeference.of(ids.path, layer.crs, shapes, notes)
    shapes = made_valid(georeference.seamless(shapes) if georeference else shapes, ids, notes)
    shapes, overlapped = without_overlaps(shapes, ids, notes)
    shapes = np.asarray(shapely.orient_polygons(shapes))
    segments, planar_areas = _segments(shapes, georeference), shapely.area(shapes)
    if georeference:
        outlines = [georeference.outline(shape) for shape in shapes]
        sizes: list[tuple[float, str | None]] = [(o.area, o.text) for o in outlines]
    else:
        sizes = [(round(area, 3), None) for area in planar_areas.tolist()]
    borders = find_borders(segments, planar_areas, [area for area, _ in sizes], overlapped, notes)
    geography = Geography(ids.cells, {pair: round(length, 3) for pair, length in borders.items()})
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


def _segments(shapes: Shapes, georeference: Georeference | None) -> Segments:
    segments = Segments()
    parts, units = shapely.get_parts(shapes, return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    for ring, unit in zip(rings, units[part_of].tolist(), strict=True):
        coordinates = shapely.get_coordinates(ring)
        points = coordinates[:, 0] + 1j * coordinates[:, 1]
        if georeference:
            lengths = side_lengths(georeference.degrees(coordinates).tolist())
        else:
            lengths = abs(np.diff(points)).tolist()
        segments.add(unit, points.tolist(), lengths)
    return segments
