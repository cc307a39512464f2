"""Storing an instance, once."""

from sqlmodel import Session, select

from mcpen.model.instance import Instance
from mcpen.store.session import insert_many, next_key
from mcpen.store.tables import BorderRow, InstanceRow, OutlineRow, UnitRow


def store_instance(session: Session, instance: Instance) -> int:
    """The instance's id. It is stored unless an identical one is there already."""
    digest = instance.digest
    row = session.exec(select(InstanceRow).where(InstanceRow.digest == digest)).first()
    if row is None:
        row = InstanceRow(digest=digest, name=instance.name, population=instance.population)
        session.add(row)
        session.flush()
        first = next_key(session, UnitRow.unit_key)
        keys = {unit.id: key for key, unit in enumerate(instance.units, first)}
        units = (
            (keys[u.id], row.instance_id, u.id, u.name, u.region, u.population, u.x, u.y, u.area)
            for u in instance.units
        )
        insert_many(session, UnitRow, units)
        insert_many(
            session, OutlineRow, ((keys[u.id], u.outline) for u in instance.units if u.outline)
        )
        insert_many(
            session, BorderRow, (tuple(sorted((keys[a], keys[b]))) for a, b in instance.borders)
        )
    assert row.instance_id
    return row.instance_id
