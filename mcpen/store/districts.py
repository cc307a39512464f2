"""Storing each set of units once, however many plans and runs use it."""

from collections.abc import Iterable, Iterator

import numpy as np
from sqlmodel import Session, col, delete, select

from mcpen.model.packing import DistrictUnits
from mcpen.store.instances import unit_keys
from mcpen.store.session import insert_many, next_key
from mcpen.store.tables import DistrictRow, DistrictSpanRow, PlanDistrictRow

_DIGESTS_AT_ONCE = 900  # Below the lowest limit that SQLite has had on parameters.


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
        spans = ((ids[d.digest], *span) for d in new for span in self._spans(d))
        insert_many(self._session, DistrictSpanRow, spans)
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

    def _spans(self, district: DistrictUnits) -> Iterator[tuple[int, int]]:
        keys = np.sort(np.fromiter(map(self._keys.__getitem__, district.units), np.int64))
        breaks = (keys[1:] - keys[:-1] > 1).nonzero()[0]
        firsts, lasts = keys[breaks + 1].tolist(), keys[breaks].tolist()
        return zip([int(keys[0]), *firsts], [*lasts, int(keys[-1])], strict=True)


def drop_unused_districts(session: Session) -> None:
    """Delete the districts that no plan has any more."""
    used = select(PlanDistrictRow.district_id)
    unused = select(DistrictRow.district_id).where(col(DistrictRow.district_id).not_in(used))
    session.exec(delete(DistrictSpanRow).where(col(DistrictSpanRow.district_id).in_(unused)))
    kept = select(DistrictSpanRow.district_id).where(
        DistrictSpanRow.district_id == DistrictRow.district_id
    )
    session.exec(delete(DistrictRow).where(~kept.exists()))
