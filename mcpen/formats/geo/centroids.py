"""The units' centroids in metres, from columns of metres or of degrees."""

import math
import re
from collections.abc import Sequence

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.geo.ellipsoid import Point, Projection
from mcpen.formats.tabular.headings import LATITUDE, LONGITUDE, heading_key
from mcpen.formats.tabular.numbers import read_degrees, read_reals
from mcpen.formats.tabular.table import Column
from mcpen.support.text import listed


def read_centroids(
    x: Column, y: Column, siblings: Sequence[Column], notes: list[str]
) -> list[Point]:
    """Read centroids, projecting degrees. `siblings` are the table's other numeric columns."""
    in_degrees = _has_heading(x, LONGITUDE) or _has_heading(y, LATITUDE)
    if _has_heading(x, LATITUDE) or _has_heading(y, LONGITUDE):
        raise _swapped(x, y)
    with Diagnostics() as diagnostics:
        with diagnostics.about(x.path):
            xs = read_degrees(x, 360) if in_degrees else read_reals(x, [y, *siblings])
        ys = read_degrees(y, 90) if in_degrees else read_reals(y, [x, *siblings])
    points = list(zip(xs, ys, strict=True))
    notes += _null_island_notes(x, points)
    if not (in_degrees or _look_like_degrees(xs, ys)):
        return points
    if max(map(abs, ys)) > 90:
        raise _swapped(x, y)
    return projected(points, f"longitude {quoted(x.name)} and latitude {quoted(y.name)}", notes)


def _null_island_notes(x: Column, points: Sequence[Point]) -> list[str]:
    """Note points near 0,0, which are missing values or degrees, and would swamp D and T."""
    distances = sorted(math.hypot(*point) for point in points)
    typical = distances[len(distances) // 2] if distances else 0
    lines = [
        str(n) for n, p in zip(x.lines, points, strict=True) if math.hypot(*p) < typical / 1000
    ]
    surrounds_zero = bool(distances) and distances[len(distances) // 10] < typical / 2
    if not lines or surrounds_zero:
        return []
    return [f"{x.path}: check {x.noun} {listed(lines)}: near 0,0, and far from the rest."]


def projected(degrees: Sequence[Point], subject: str, notes: list[str]) -> list[Point]:
    """Project degrees to metres about their middle, and note the projection."""
    projection = Projection.around(degrees)
    notes.append(f"Projected {subject} to metres: {projection}.")
    return [projection(*point) for point in degrees]


def _has_heading(column: Column, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, heading_key(column.name)))


def _swapped(x: Column, y: Column) -> FileError:
    return FileError(
        f"{x.path}: {quoted(x.name)} and {quoted(y.name)} look like degrees, latitude first.",
        "Give the longitude as --x, and the latitude as --y.",
        x.path,
    )


def _look_like_degrees(xs: list[float], ys: list[float]) -> bool:
    """Tell degrees from a made-up map, which has round coordinates or starts near the origin."""
    narrow, wide = sorted(max(map(abs, axis)) for axis in (xs, ys))
    if narrow > 90 or wide > 360:
        return False
    are_round = all((4 * value).is_integer() for value in xs + ys)
    extent = max(max(axis) - min(axis) for axis in (xs, ys))
    from_origin = math.hypot(*(max(min(axis), -max(axis), 0) for axis in (xs, ys)))
    return not are_round and from_origin > max(4, extent / 4)
