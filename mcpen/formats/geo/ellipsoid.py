"""Areas, lengths and a projection on the WGS 84 ellipsoid, in plain Python."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Ring = Sequence[Sequence[float]]
"""Positions as longitude and latitude, in degrees."""
Point = tuple[float, float]

_EQUATORIAL_RADIUS = 6_378_137.0
_MEAN_DIAMETER = 12_742_017.6
_ECCENTRICITY = 0.081_819_190_842_622
_ECCENTRICITY_SQUARED = _ECCENTRICITY**2


def polygon_area(rings: Sequence[Ring]) -> float:
    """Measure the m² inside the first ring and outside the others, whichever way they wind."""
    return max(_ring_area(rings[0]) - sum(map(_ring_area, rings[1:])), 0.0)


def _ring_area(ring: Ring) -> float:
    """Measure a ring by the trapezoid rule, in a cylindrical equal-area projection."""
    points = [(position[0], _area_from_equator(position[1])) for position in ring]
    # The remainder takes an edge across the 180th meridian the short way round.
    doubled = sum(
        math.remainder(east - west, 360) * (start + end)
        for (west, start), (east, end) in pairwise([*points, points[0]])
    )
    return abs(math.radians(doubled)) / 2


def _area_from_equator(latitude: float) -> float:
    """Measure the m² between the equator and a parallel, for each radian of longitude."""
    sine = math.sin(math.radians(latitude))
    shape = (
        sine / (1 - _ECCENTRICITY_SQUARED * sine * sine)
        + math.atanh(_ECCENTRICITY * sine) / _ECCENTRICITY
    )
    return _EQUATORIAL_RADIUS * _EQUATORIAL_RADIUS * (1 - _ECCENTRICITY_SQUARED) * shape / 2


def side_lengths(line: Ring) -> list[float]:
    """Measure each side in metres: geodesic to 1 part in a million, up to 300 km."""
    points = [_geocentric(position[0], position[1]) for position in line]
    return list(map(_arc, map(math.dist, points, points[1:])))


class Projection(NamedTuple):
    """An azimuthal equidistant projection: distances and bearings from its centre are true."""

    longitude: float
    latitude: float

    @classmethod
    def around(cls, positions: Ring) -> "Projection":
        """Centre one on these positions. Their mean is geocentric, so it has no seam at 180°."""
        x, y, z = map(math.fsum, zip(*(_geocentric(p[0], p[1]) for p in positions), strict=True))
        angles = math.atan2(y, x), math.atan2(z, math.hypot(x, y) * (1 - _ECCENTRICITY_SQUARED))
        return cls(*(round(math.degrees(angle), 2) for angle in angles))

    def __call__(self, longitude: float, latitude: float) -> Point:
        """Project to metres east and north, to the millimetre so that all machines agree."""
        x, y, z = point = _geocentric(longitude - self.longitude, latitude)
        centre = _geocentric(0, self.latitude)
        tilt = math.radians(self.latitude)
        north = (z - centre[2]) * math.cos(tilt) - (x - centre[0]) * math.sin(tilt)
        scale = _arc(math.dist(point, centre)) / (math.hypot(y, north) or 1)
        return round(y * scale, 3) + 0.0, round(north * scale, 3) + 0.0  # Never minus zero.

    def __str__(self) -> str:
        return f"azimuthal equidistant about longitude {self.longitude}, latitude {self.latitude}"


def _geocentric(longitude: float, latitude: float) -> tuple[float, float, float]:
    """Convert degrees to Earth-centred coordinates, in metres."""
    east, north = math.radians(longitude), math.radians(latitude)
    sine = math.sin(north)
    normal = _EQUATORIAL_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * sine * sine)
    from_axis = normal * math.cos(north)
    height = normal * (1 - _ECCENTRICITY_SQUARED) * sine
    return from_axis * math.cos(east), from_axis * math.sin(east), height


def _arc(chord: float) -> float:
    return _MEAN_DIAMETER * math.asin(chord / _MEAN_DIAMETER if chord < _MEAN_DIAMETER else 1)
