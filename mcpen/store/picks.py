"""Storing picks."""

from sqlmodel import select

from mcpen.errors import InputError
from mcpen.store.database import Database
from mcpen.store.session import transaction
from mcpen.store.tables import PickRow
from mcpen.support.text import fold


def save_pick(
    database: Database, plan_id: int, name: str, note: str | None, query: str | None = None
) -> None:
    """Pick a plan, or rename its pick. A note or query of None leaves the stored one."""
    with transaction(database) as session:
        for other in session.exec(select(PickRow).where(PickRow.plan_id != plan_id)):
            if fold(other.name) == fold(name):
                raise InputError(
                    f"Plan {other.plan_id} is already picked as '{other.name}'.",
                    "Choose another name.",
                )
        pick = session.get(PickRow, plan_id) or PickRow(plan_id=plan_id, name=name, note="")
        pick.name, pick.note = name, pick.note if note is None else note
        pick.query = pick.query if query is None else query
        session.add(pick)


def delete_pick(database: Database, plan_id: int) -> None:
    """Unpick a plan. The plan itself stays."""
    with transaction(database) as session:
        if pick := session.get(PickRow, plan_id):
            session.delete(pick)
