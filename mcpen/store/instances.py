"""Storing an instance, once."""

from collections.abc import Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

from sqlmodel import Session, select

from mcpen.model.instance import Instance
from mcpen.store.session import insert_columns, insert_many, next_key
from mcpen.store.tables import BorderRow, InstanceRow, OutlineRow, PairRow, UnitRow


def store_instance(session: Session, instance: Instance) -> int:
    """Store the instance unless an identical one is there already, and return its id."""
    digest = instance.digest
    row = session.exec(select(InstanceRow).where(InstanceRow.digest == digest)).first()
    if row is None:
        row = InstanceRow(digest=digest, name=instance.name, population=instance.population)
        session.add(row)
        session.flush()
        order = _spatial_order(instance)
        first_key = next_key(session, UnitRow.unit_key)
        units = [instance.units[at] for at in order]
        keys = {unit.id: key for key, unit in enumerate(units, first_key)}
        columns: dict[str, Sequence[object]] = {
            "unit_key": list(keys.values()),
            "instance_id": [row.instance_id] * len(units),
            "position": order,
            "unit_id": list(keys),
        }
        others = [name for name in UnitRow.model_fields if name not in columns]
        columns |= {name: list(map(attrgetter(name), units)) for name in others}
        insert_columns(session, UnitRow, columns)
        insert_many(session, OutlineRow, ((keys[u.id], u.outline) for u in units if u.outline))
        insert_columns(session, BorderRow, _border_columns(instance, keys))
        insert_many(session, PairRow, ((keys[a], keys[b], rule) for a, b, rule in instance.pairs))
    assert row.instance_id
    return row.instance_id


def _border_columns(instance: Instance, keys: Mapping[str, int]) -> dict[str, list[Any]]:
    """List the columns of `borders` in the order of their keys, which SQLite stores fastest."""
    import numpy as np

    borders = instance.borders
    ends = np.fromiter(map(keys.__getitem__, chain.from_iterable(borders)), np.int64).reshape(-1, 2)
    order = np.lexsort(ends.T[::-1])
    lengths = np.array(list(map(instance.lengths.get, borders)), object)
    links = np.fromiter(map(instance.links.__contains__, borders), np.int64)
    columns = zip(BorderRow.model_fields, (*ends.T, lengths, links), strict=True)
    return {name: column[order].tolist() for name, column in columns}


def unit_keys(session: Session, instance_id: int) -> dict[str, int]:
    """Give the key under which the tables know each unit."""
    keys = select(UnitRow.unit_id, UnitRow.unit_key).where(UnitRow.instance_id == instance_id)
    return dict(session.exec(keys).all())


def _spatial_order(instance: Instance) -> list[int]:
    """Order the units' positions by region, then as a k-d tree does: a district is a few spans."""
    import numpy as np

    regions = np.array([instance.region_numbers[unit.region] for unit in instance.units])
    points = np.array([unit.point for unit in instance.units])
    ranks = np.stack([np.unique(axis, return_inverse=True)[1] for axis in points.T])
    order, sizes = np.argsort(regions, kind="stable"), np.bincount(regions)
    while sizes.max() > 2:  # Each round halves every cell along its longer side.
        starts, placed = sizes.cumsum() - sizes, points[order]
        extents = np.maximum.reduceat(placed, starts) - np.minimum.reduceat(placed, starts)
        axes, is_split = (extents[:, 0] <= extents[:, 1]).astype(int), sizes > 2
        within = ranks[axes.repeat(sizes), order] * is_split.repeat(sizes)
        order = order[np.argsort(starts.repeat(sizes) * len(order) + within, kind="stable")]
        halves = sizes // 2 * is_split
        sizes = np.column_stack([halves, sizes - halves]).ravel()
        sizes = sizes[sizes > 0]
    positions: list[int] = order.tolist()
    return positions
