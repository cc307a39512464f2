"""Telling a damaged database from a bug, once something has failed unexpectedly."""

from pathlib import Path

from mcpen.errors import DamagedError, DatabaseError
from mcpen.services.verify import first_fault
from mcpen.store.database import Database


def find_damage(path: Path | None) -> DamagedError | None:
    """Check a database up to its first fault, and give the error to show in place of a traceback.

    A flipped bit can make any code fail in any way. If the file is sound, the failure is a bug.
    """
    try:
        with Database(path, if_older="copy") as database:
            fault = first_fault(database)
    except DamagedError as error:
        return error
    except DatabaseError:
        return None
    if not fault:
        return None
    place = f"Plan {fault.plan_id}: " if fault.plan_id else ""
    place = f"Run {fault.run_id}: " if fault.run_id and not place else place
    return DamagedError.of(database.path, place + fault.fault)
