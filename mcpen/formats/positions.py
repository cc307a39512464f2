"""The units' centroids in metres, from columns of metres or of degrees."""

import math
import re
from collections.abc import Sequence

from mcpen.formats.earth import Point, Projection
from mcpen.formats.faults import FileError, Findings, quoted
from mcpen.formats.headings import LATITUDE, LONGITUDE, heading_key
from mcpen.formats.numbers import read_degrees, read_reals
from mcpen.formats.table import Column


def read_positions(x: Column, y: Column, beside: Sequence[Column], notes: list[str]) -> list[Point]:
    """`beside` holds the table's other numeric columns."""
    in_degrees = _is_headed(x, LONGITUDE) or _is_headed(y, LATITUDE)
    if _is_headed(x, LATITUDE) or _is_headed(y, LONGITUDE):
        raise _swapped(x, y)
    with Findings() as findings:
        with findings.about(x.path):
            xs = read_degrees(x, 360) if in_degrees else read_reals(x, [y, *beside])
        ys = read_degrees(y, 90) if in_degrees else read_reals(y, [x, *beside])
    points = list(zip(xs, ys, strict=True))
    if not (in_degrees or _look_like_degrees(xs, ys)):
        return points
    if max(map(abs, ys)) > 90:
        raise _swapped(x, y)
    return projected(points, f"longitude {quoted(x.name)} and latitude {quoted(y.name)}", notes)


def projected(degrees: Sequence[Point], subject: str, notes: list[str]) -> list[Point]:
    projection = Projection.around(degrees)
    notes.append(f"Projected {subject} to metres: {projection}.")
    return [projection(*point) for point in degrees]


def _is_headed(column: Column, pattern: str) -> bool:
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
