"""Storing each set of units once, however many plans and runs use it."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from sqlmodel import Session, col, delete, select

from mcpen.model.packing import DistrictUnits
from mcpen.store.instances import unit_keys
from mcpen.store.session import insert_columns, insert_many, next_key
from mcpen.store.tables import DistrictRow, DistrictSpanRow, PlanDistrictRow

_DIGESTS_AT_ONCE = 900  # Below the lowest limit that SQLite has had on parameters.
_DISTRICTS_AT_ONCE = 500  # On a large map, all of them would take much memory.


class DistrictWriter:
    """A writer of one instance's districts, inside one transaction."""

    def __init__(self, session: Session, instance_id: int) -> None:
        self._session, self._instance_id = session, instance_id
        self._keys = unit_keys(session, instance_id)

    def add(self, districts: Iterable[DistrictUnits]) -> dict[str, int]:
        """Store the districts that are new, and return the id of each digest."""
        wanted = {district.digest: district for district in districts}
        ids = self._stored(list(wanted))
        new = [district for digest, district in wanted.items() if digest not in ids]
        first = next_key(self._session, DistrictRow.district_id)
        ids |= {district.digest: key for key, district in enumerate(new, first)}
        rows = (
            (ids[digest], self._instance_id, digest, people, len(units), self._keys[largest])
            for digest, units, people, largest in new
        )
        insert_many(self._session, DistrictRow, rows)
        for start in range(0, len(new), _DISTRICTS_AT_ONCE):
            batch = new[start : start + _DISTRICTS_AT_ONCE]
            insert_columns(self._session, DistrictSpanRow, self._spans(batch, first + start))
        return ids

    def _stored(self, digests: list[str]) -> dict[str, int]:
        ids: dict[str, int] = {}
        for start in range(0, len(digests), _DIGESTS_AT_ONCE):
            stored = select(DistrictRow.digest, DistrictRow.district_id).where(
                DistrictRow.instance_id == self._instance_id,
                col(DistrictRow.digest).in_(digests[start : start + _DIGESTS_AT_ONCE]),
            )
            ids.update(self._session.exec(stored).all())
        return ids

    def _spans(self, districts: Sequence[DistrictUnits], first_id: int) -> dict[str, list[int]]:
        """Find the runs of consecutive keys in districts whose ids count up from `first_id`."""
        units = chain.from_iterable(district.units for district in districts)
        keys = np.fromiter(map(self._keys.__getitem__, units), np.int64)
        stride = keys.max() + 2  # So that no run goes on into the next district.
        owners = np.repeat(np.arange(len(districts)), [len(d.units) for d in districts])
        places = np.sort(owners * stride + keys)
        breaks = np.diff(places) > 1
        firsts, lasts = places[np.append(True, breaks)], places[np.append(breaks, True)]
        return {
            "district_id": (first_id + firsts // stride).tolist(),
            "first_key": (firsts % stride).tolist(),
            "last_key": (lasts % stride).tolist(),
        }


def drop_unused_districts(session: Session) -> None:
    """Delete the districts that no plan has any more."""
    used = select(PlanDistrictRow.district_id)
    unused = select(DistrictRow.district_id).where(col(DistrictRow.district_id).not_in(used))
    session.exec(delete(DistrictSpanRow).where(col(DistrictSpanRow.district_id).in_(unused)))
    kept = select(DistrictSpanRow.district_id).where(
        DistrictSpanRow.district_id == DistrictRow.district_id
    )
    session.exec(delete(DistrictRow).where(~kept.exists()))
