"""Telling a damaged database from a bug, once something has failed unexpectedly."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mcpen.errors import DamagedError, DatabaseError, McpenError
from mcpen.store.database import Database
from mcpen.support.interrupts import comes_from_interrupt


@contextmanager
def blaming_damage(path: str | Path | None) -> Iterator[None]:
    """Raise a `DamagedError` in place of an unexpected error, if the database proves damaged."""
    try:
        yield
    except McpenError:
        raise
    except Exception as error:
        if not comes_from_interrupt(error) and (damage := find_damage(path)):
            raise damage from error
        raise


def find_damage(path: str | Path | None) -> DamagedError | None:
    """Check a database up to its first fault, and give the error to show in place of a traceback.

    A flipped bit can make any code fail in any way. If the file is sound, the failure is a bug.
    """
    from mcpen.services.verify import first_fault  # Slow to import, and seldom needed.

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
