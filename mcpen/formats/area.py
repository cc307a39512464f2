"""Areas on the WGS 84 ellipsoid."""

import math
from collections.abc import Sequence
from itertools import pairwise

Ring = Sequence[Sequence[float]]
"""Positions as longitude and latitude, in degrees."""

_EQUATORIAL_RADIUS = 6_378_137.0
_ECCENTRICITY = 0.081_819_190_842_622


def polygon_area(rings: Sequence[Ring]) -> float:
    """Square metres inside the first ring and outside the others, whichever way they wind."""
    return max(_ring_area(rings[0]) - sum(map(_ring_area, rings[1:])), 0.0)


def _ring_area(ring: Ring) -> float:
    """The trapezoid rule, in a cylindrical equal-area projection."""
    points = [(position[0], _area_from_equator(position[1])) for position in ring]
    # The remainder takes an edge across the 180th meridian the short way round.
    doubled = sum(
        math.remainder(east - west, 360) * (start + end)
        for (west, start), (east, end) in pairwise([*points, points[0]])
    )
    return abs(math.radians(doubled)) / 2


def _area_from_equator(latitude: float) -> float:
    """Square metres between the equator and a parallel, for each radian of longitude."""
    sine = math.sin(math.radians(latitude))
    e = _ECCENTRICITY
    shape = sine / (1 - (e * sine) ** 2) + math.atanh(e * sine) / e
    return _EQUATORIAL_RADIUS**2 * (1 - e**2) * shape / 2
