"""Coordinate reference systems: converting a layer's coordinates to longitude and latitude."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely
import shapely.affinity
from numpy.typing import NDArray

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.geo.ellipsoid import Point, Projection
from mcpen.formats.geo.layers import Shapes
from mcpen.formats.geo.outlines import Outline

Coordinates = NDArray[np.float64]
"""A row for each point."""

_WGS_84 = "EPSG:4326"
_DECIMALS = 7
"""Of a degree; about a centimetre."""
_NOT_KEPT = "Its outlines are measured, but not kept for maps or GeoJSON."
_SET_CRS = "Set the layer's true coordinate system in your GIS, and export it again."


class Georeference:
    """A layer's transformation to longitude and latitude, with no jump at 180°."""

    def __init__(self, path: Path, crs: pyproj.CRS, shapes: Shapes) -> None:
        self._path, self._crs = path, crs
        self._transform = pyproj.Transformer.from_crs(crs, _WGS_84, always_xy=True).transform
        firsts = np.array([shapely.get_coordinates(shape)[0] for shape in shapes])
        self._centre = Projection.around(self._to_wgs84(firsts).tolist())

    @classmethod
    def of(
        cls, path: Path, name: str | None, shapes: Shapes, notes: list[str]
    ) -> "Georeference | None":
        """Make one from the name of a coordinate system. None if the layer is on a local plane."""
        try:
            crs = pyproj.CRS(name) if name else None
            if crs and (crs.is_geographic or crs.is_projected):
                return cls(path, crs, shapes)
        except (pyproj.exceptions.ProjError, UnicodeError):
            cause = f"{path} has the coordinate system {quoted(name)}, which is unknown."
            raise InputError(cause, _SET_CRS) from None
        if crs and _is_local_plane(crs):
            unit = quoted(crs.axis_info[0].unit_name)
            notes.append(f"{path} has a local coordinate system, in the unit {unit}. {_NOT_KEPT}")
            return None
        if not _are_degrees(shapely.get_coordinates(shapes)):
            notes.append(
                f"{path} names no coordinate system, so its coordinates were taken as metres. "
                f"{_NOT_KEPT}"
            )
            return None
        if not path.suffix.lower().endswith("json"):  # There, degrees are the standard.
            notes.append(f"{path} names no coordinate system; its coordinates look like degrees.")
        return cls(path, pyproj.CRS(_WGS_84), shapes)

    def seamless(self, shapes: Shapes) -> Shapes:
        """Unwrap shapes that jump at 180°, in the layer's coordinates, where sides are straight."""
        return _transformed(shapes, self._unwrapped) if self._crs.is_geographic else shapes

    def degrees(self, points: Coordinates) -> Coordinates:
        """Convert points to longitude and latitude, continuous across 180°."""
        return self._unwrapped(self._to_wgs84(points)).round(_DECIMALS)

    def centroids(self, shapes: Shapes) -> list[Point]:
        """Compute centroids in an equal-area projection, as longitude and latitude."""
        longitude, latitude = self._centre
        equal_area = pyproj.Proj(proj="laea", lon_0=longitude, lat_0=latitude, ellps="WGS84")
        flat = _transformed(
            shapes, lambda points: np.column_stack(equal_area(*self.degrees(points).T))
        )
        centroids = shapely.get_coordinates(shapely.centroid(flat))
        longitudes, latitudes = equal_area(centroids[:, 0], centroids[:, 1], inverse=True)
        return list(zip(longitudes.tolist(), latitudes.tolist(), strict=True))

    def outline(self, shape: Any) -> Outline:
        """Convert a shape to GeoJSON."""
        return Outline(shapely.geometry.mapping(self.in_degrees(shape)))

    def in_degrees(self, shape: Any) -> Any:
        """Convert a shape to longitude and latitude, cut at the 180th meridian as GeoJSON is."""
        shape = shapely.transform(shape, self.degrees)
        west, _, east, _ = shape.bounds
        if west < -180 or east > 180:
            whole, world = shapely.make_valid(shape), shapely.box(-180, -90, 180, 90)
            turns = [shapely.affinity.translate(whole, turn) for turn in (-360, 0, 360)]
            parts = shapely.get_parts(shapely.intersection(turns, world))
            shape = shapely.multipolygons(parts[shapely.area(parts) > 0])
            shape = shapely.transform(shapely.orient_polygons(shape), lambda p: p.round(_DECIMALS))
        return shape

    def _to_wgs84(self, points: Coordinates) -> Coordinates:
        degrees = np.column_stack(self._transform(*points.T))
        if not _are_degrees(degrees):
            cause = f"{self._path} has coordinates that do not fit {quoted(self._crs.name)}."
            raise InputError(cause, _SET_CRS)
        return degrees

    def _unwrapped(self, degrees: Coordinates) -> Coordinates:
        turns = ((degrees[:, 0] - self._centre.longitude) / 360).round()
        return np.column_stack([degrees[:, 0] - 360 * turns, degrees[:, 1]])


def metres_per_unit(name: str | None) -> float:
    """Give the length of a local coordinate system's unit, such as a foot; 1 if it has none."""
    crs = pyproj.CRS(name) if name else None
    return crs.axis_info[0].unit_conversion_factor if crs and _is_local_plane(crs) else 1.0


def _is_local_plane(crs: pyproj.CRS) -> bool:
    """Tell a true local system from the placeholder that GDAL writes where there is none."""
    if not (crs.is_engineering and crs.axis_info):
        return False
    is_placeholder = crs.name.lower().startswith(("undefined", "unknown"))
    metres = crs.axis_info[0].unit_conversion_factor
    return metres > 0 and not (is_placeholder and metres == 1)


def _are_degrees(points: Coordinates) -> bool:
    return bool((abs(points) <= (360, 90)).all())


def _transformed(shapes: Shapes, transform: Callable[[Coordinates], Coordinates]) -> Shapes:
    return np.asarray(shapely.transform(shapes, transform))
