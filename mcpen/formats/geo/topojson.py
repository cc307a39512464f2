"""Turning TopoJSON, whose outlines share their arcs, into GeoJSON features."""

from itertools import accumulate
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.geo.layer_names import named_layer
from mcpen.formats.geo.records import too_dense
from mcpen.formats.limits import check_count
from mcpen.support.text import listed

_Line = list[tuple[float, float]]
_POLYGONS = ("Polygon", "MultiPolygon")
_MAX_USES = 4
"""Of an arc, on average. In a map, each arc has one unit on either side."""


def topology_features(
    path: Path, topology: dict[str, Any], notes: list[str], layer: str | None = None
) -> list[Any]:
    """List the features of a topology's named layer, or else of its finest layer of polygons."""
    try:
        geometries = _layer(path, topology["objects"], layer, notes)
        check_count(path, len(geometries), "feature")
        arcs = _Arcs(path, topology)
        return [
            {key: geometry[key] for key in ("id", "properties") if key in geometry}
            | {"geometry": arcs.geometry(geometry)}
            for geometry in geometries
        ]
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{path} is not valid TopoJSON.", "Export it again.") from None


def _layer(path: Path, objects: dict[str, Any], chosen: str | None, notes: list[str]) -> list[Any]:
    """Choose a layer: by default that with most polygons, as the others usually unite its units."""
    layers = {name: layer.get("geometries", [layer]) for name, layer in objects.items()}
    sizes = {name: sum(g.get("type") in _POLYGONS for g in layers[name]) for name in layers}
    names = sorted(filter(sizes.get, sizes), key=lambda name: -sizes[name])
    finest = [name for name in names if sizes[name] == sizes[names[0]]]
    name = named_layer(path, names if chosen else finest, chosen)
    if len(names) > 1 and not chosen:
        others = listed(list(map(quoted, names[1:])))
        notes.append(f"{path}: read the finest layer, {quoted(name)}, and not {others}.")
    return list(layers[name])


class _Arcs:
    """A topology's arcs in plain coordinates."""

    def __init__(self, path: Path, topology: dict[str, Any]) -> None:
        self._path = path
        self._lines = [_decoded(arc, topology.get("transform")) for arc in topology["arcs"]]
        self._points_left = _MAX_USES * sum(map(len, self._lines)) + 100_000

    def geometry(self, geometry: dict[str, Any]) -> dict[str, Any] | None:
        """Convert a polygon or a multipolygon; give None for anything else."""
        if geometry.get("type") not in _POLYGONS:
            return None
        polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]
        joined = [list(map(self._ring, polygon)) for polygon in polygons]
        # Simplifying leaves rings that have collapsed to a line.
        kept = [[r for r in rings if len(r) > 3] for rings in joined if rings and len(rings[0]) > 3]
        if len(kept) == 1:
            return {"type": "Polygon", "coordinates": kept[0]}
        return {"type": "MultiPolygon", "coordinates": kept}

    def _ring(self, indices: list[int]) -> _Line:
        ring: _Line = []
        for index in indices:
            line = self._lines[index] if index >= 0 else self._lines[~index][::-1]
            ring[-1:] = line  # Each arc starts where the last one ended.
            self._points_left -= len(line)
            if self._points_left < 0:
                raise too_dense(self._path)
        return ring


def _decoded(arc: list[list[float]], transform: dict[str, Any] | None) -> _Line:
    """Decode an arc, which under a transform is a list of steps on a grid."""
    if not transform:
        return [(float(point[0]), float(point[1])) for point in arc]
    scale, origin = (list(map(float, transform[key])) for key in ("scale", "translate"))
    xs, ys = (
        [origin[axis] + scale[axis] * at for at in accumulate(float(step[axis]) for step in arc)]
        for axis in (0, 1)
    )
    return list(zip(xs, ys, strict=True))
