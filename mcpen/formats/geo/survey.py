"""From a layer's shapes to centroids, areas, perimeters and borders."""

import numpy as np
import shapely

from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.earth import side_lengths
from mcpen.formats.geo.borders import find_borders
from mcpen.formats.geo.globe import Globe
from mcpen.formats.geo.layers import Layer, Shapes
from mcpen.formats.geo.repair import check_drawn, made_valid, without_overlaps
from mcpen.formats.sources.origin import Figure, Survey
from mcpen.formats.sources.positions import projected
from mcpen.formats.sources.segments import Segments
from mcpen.formats.tabular.table import Column


def survey_layer(
    layer: Layer, ids: Column, findings: Diagnostics, *, needs_centroids: bool
) -> Survey:
    """If the shapes are faulty, it has only the ids."""
    # Coordinates that are no numbers are reported as faults, not as warnings.
    with findings.about(ids.path), np.errstate(all="ignore"):
        return _survey(layer, ids, findings.notes, needs_centroids)
    return Survey(ids.cells)


def _survey(layer: Layer, ids: Column, notes: list[str], needs_centroids: bool) -> Survey:
    shapes = np.asarray(shapely.force_2d(layer.shapes[[line - 1 for line in ids.lines]]))
    check_drawn(shapes, ids)
    globe = Globe.of(ids.path, layer.crs, shapes, notes)
    shapes = made_valid(globe.seamless(shapes) if globe else shapes, ids, notes)
    shapes, overlapped = without_overlaps(shapes, ids, notes)
    shapes = np.asarray(shapely.orient_polygons(shapes))
    segments, drawn_areas = _segments(shapes, globe), shapely.area(shapes)
    if globe:
        outlines = [globe.outline(shape) for shape in shapes]
        sizes: list[tuple[float, str | None]] = [(o.area, o.text) for o in outlines]
    else:
        sizes = [(round(area, 3), None) for area in drawn_areas.tolist()]
    borders = find_borders(segments, drawn_areas, [area for area, _ in sizes], overlapped, notes)
    survey = Survey(ids.cells, {pair: round(length, 3) for pair, length in borders.items()})
    for row, (area, outline) in enumerate(sizes):
        survey.figures[row] = Figure(area, round(segments.perimeters[row], 3), outline)
    if needs_centroids and globe:
        survey.centroids = projected(globe.centroids(shapes), "the outlines' centroids", notes)
    elif needs_centroids:
        middles = shapely.get_coordinates(shapely.centroid(shapes)).tolist()
        survey.centroids = [(round(x, 3), round(y, 3)) for x, y in middles]
    return survey


def _segments(shapes: Shapes, globe: Globe | None) -> Segments:
    segments = Segments()
    parts, owners = shapely.get_parts(shapes, return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    for ring, owner in zip(rings, owners[part_of].tolist(), strict=True):
        coordinates = shapely.get_coordinates(ring)
        points = coordinates[:, 0] + 1j * coordinates[:, 1]
        if globe:
            lengths = side_lengths(globe.degrees(coordinates).tolist())
        else:
            lengths = abs(np.diff(points)).tolist()
        segments.add(owner, points.tolist(), lengths)
    return segments
