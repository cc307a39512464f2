"""Dropping dominated rows from many sets at once. Each row has an owner, which names its set."""

import moocore
import numpy as np

from mcpen.model.fronts import two_criterion_front
from mcpen.query.national.measures import Floats, Ints

_ROWS_AT_ONCE = 512
"""With over three columns, where finding a front takes much more than linear time."""


def undominated(owners: Ints, traits: Floats, count: int) -> Ints:
    """Find rows that include each owner's best `count`, by any goal that prefers lower traits.

    A row outside its owner's first `count` layers of fronts has that many rows that are no worse.
    """
    if len(traits) <= count:
        return np.arange(len(traits))
    traits = traits[:, traits.min(axis=0) < traits.max(axis=0)]
    if traits.shape[1] <= 1:
        order = np.lexsort((*traits.T, owners))
        first_of_owner = np.searchsorted(owners[order], owners[order])
        return order[np.arange(len(order)) - first_of_owner < count]
    points = _set_apart(owners, traits)
    if traits.shape[1] <= 3:
        return _first_fronts(points, np.arange(len(points)), count)
    order = np.argsort(owners, kind="stable")
    cuts = np.unique(np.searchsorted(owners[order], owners[order[::_ROWS_AT_ONCE]]))[1:]
    return np.concatenate([_first_fronts(points, rows, count) for rows in np.split(order, cuts)])


def fronts_by_owner(owners: Ints, traits: Floats) -> Ints:
    """Find each owner's front on the first two traits. The other traits break ties."""
    if len(traits) <= 1:
        return np.arange(len(traits))
    points = _set_apart(owners, traits)
    # This spares sorting every row on every column.
    rows = np.flatnonzero(moocore.is_nondominated(points[:, :2], keep_weakly=True))
    return rows[two_criterion_front(points[rows])]


def _first_fronts(points: Floats, rows: Ints, count: int) -> Ints:
    kept = []
    for _ in range(count):
        if len(rows):
            on_front = moocore.is_nondominated(points[rows])  # Of equal rows, it passes one.
            kept.append(rows[on_front])
            rows = rows[~on_front]
    return np.concatenate(kept)


def _set_apart(owners: Ints, traits: Floats) -> Floats:
    """Shift each owner's rows up on one column and down on another, so no two owners compare."""
    points, shifts = np.array(traits, order="C"), owners - owners.min()
    for column, sign in enumerate((1, -1)):
        values = points[:, column]
        largest = np.abs(values).max()
        if not (largest * (shifts.max() + 1) < 2**50 and (values == np.rint(values)).all()):
            # Shifting these values would round them, so their ranks stand in.
            values = np.unique(values, return_inverse=True)[1].astype(np.float64)
            largest = len(values)
        points[:, column] = values + sign * (2 * largest + 1) * shifts
    return points
