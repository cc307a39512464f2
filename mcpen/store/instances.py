"""Storing an instance, once."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import Session, select

from mcpen.model.instance import Instance, Unit
from mcpen.store.session import insert_many, next_key
from mcpen.store.tables import BorderRow, InstanceRow, OutlineRow, PairRow, UnitRow

_UNIT_COLUMNS = tuple(UnitRow.model_fields)


def store_instance(session: Session, instance: Instance) -> int:
    """Store the instance unless an identical one is there already, and return its id."""
    digest = instance.digest
    row = session.exec(select(InstanceRow).where(InstanceRow.digest == digest)).first()
    if row is None:
        row = InstanceRow(digest=digest, name=instance.name, population=instance.population)
        session.add(row)
        session.flush()
        in_order = (unit for units in instance.regions.values() for unit in _spatial_order(units))
        keys = {u.id: key for key, u in enumerate(in_order, next_key(session, UnitRow.unit_key))}
        units = (
            _unit_row(
                unit,
                unit_key=keys[unit.id],
                instance_id=row.instance_id,
                position=at,
                unit_id=unit.id,
            )
            for at, unit in enumerate(instance.units)
        )
        outlines = ((keys[u.id], u.outline) for u in instance.units if u.outline)
        borders = (
            (keys[a], keys[b], instance.lengths.get((a, b)), (a, b) in instance.links)
            for a, b in instance.borders
        )
        insert_many(session, UnitRow, sorted(units))
        insert_many(session, OutlineRow, outlines)
        insert_many(session, BorderRow, sorted(borders))
        insert_many(session, PairRow, ((keys[a], keys[b], rule) for a, b, rule in instance.pairs))
    assert row.instance_id
    return row.instance_id


def _unit_row(unit: Unit, **given: object) -> tuple[Any, ...]:
    """Fill each column of `units` that is not given from the unit's field of that name."""
    return tuple(given[name] if name in given else getattr(unit, name) for name in _UNIT_COLUMNS)


def unit_keys(session: Session, instance_id: int) -> dict[str, int]:
    """Give the key under which the tables know each unit."""
    keys = select(UnitRow.unit_id, UnitRow.unit_key).where(UnitRow.instance_id == instance_id)
    return dict(session.exec(keys).all())


def _spatial_order(units: Sequence[Unit]) -> list[Unit]:
    """Order units as a k-d tree does, so that a district is a few spans of them."""
    if len(units) <= 2:
        return list(units)
    xs, ys = zip(*(unit.point for unit in units), strict=True)
    axis = 0 if max(xs) - min(xs) > max(ys) - min(ys) else 1
    in_order = sorted(units, key=lambda unit: unit.point[axis])
    half = len(units) // 2
    return _spatial_order(in_order[:half]) + _spatial_order(in_order[half:])
