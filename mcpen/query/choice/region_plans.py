"""Many plans of one region, as arrays for work in bulk."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mcpen.model.matching import staying
from mcpen.query.national.measures import Floats, Ints
from mcpen.store.database import Database

_CELLS_AT_ONCE = 2_000_000


class RegionPlans:
    """Stored plans of one region, which may differ in their districts and seats.

    A plan is known by its position in `plan_ids`, which rise. Each distinct district is held
    once, as *pieces*: runs of units that no district of any of the plans divides.
    """

    def __init__(self, database: Database, plan_ids: Sequence[int] | Ints) -> None:
        self.plan_ids = np.unique(plan_ids)
        first = database.plan(int(self.plan_ids[0]))
        run, self.region = database.run(first.run_id), str(first.region)
        key_of = database.unit_keys(run)
        self.units = sorted(database.instance(run).regions[self.region], key=lambda u: key_of[u.id])
        members, spans = database.district_arrays(self.plan_ids.tolist())
        members, spans = (rows[np.argsort(rows[:, 0], kind="stable")] for rows in (members, spans))
        district_ids, self.districts = np.unique(members[:, 1], return_inverse=True)
        """The districts of the first plan, then of the second, and so on."""
        self.seats = members[:, 2]
        """For each entry of `districts`."""
        self.distinct = len(district_ids)
        self._starts = members[:, 0].searchsorted(self.plan_ids)
        self._sizes = np.diff(self._starts, append=len(members))

        keys = np.array([key_of[unit.id] for unit in self.units])
        firsts, ends = keys.searchsorted(spans[:, 1]), keys.searchsorted(spans[:, 2]) + 1
        cuts = np.unique(np.concatenate([firsts, ends]))
        self.piece_of = cuts.searchsorted(np.arange(len(keys)), side="right") - 1
        """For each of `units`."""
        self.people = np.bincount(self.piece_of, [unit.population for unit in self.units])
        """For each piece."""
        firsts, ends = cuts.searchsorted(firsts), cuts.searchsorted(ends)
        self.pieces = ranges(firsts, ends - firsts)
        """The pieces of the first district, then of the second, and so on."""
        self.owners = district_ids.searchsorted(spans[:, 0]).repeat(ends - firsts)
        """The district of each entry of `pieces`."""
        self._entries = self.owners.searchsorted(np.arange(self.distinct + 1))

    def __len__(self) -> int:
        return len(self.plan_ids)

    @property
    def cost(self) -> int:
        """Estimate the work of one call of `moved_from`, in microseconds."""
        return 100 + len(self.pieces) // 50 + int((2 + self._sizes**2 // 20).sum())

    def entries_of(self, districts: Ints) -> Ints:
        """Find where these districts stand in `pieces` and `owners`."""
        starts = self._entries[districts]
        return ranges(starts, self._entries[districts + 1] - starts)

    def moved_from(self, plan: int) -> NDArray[np.int64]:
        """Count for each plan the people who move from this one, with districts best matched."""
        size = int(self._sizes[plan])
        own = self.districts[self._starts[plan] : self._starts[plan] + size]
        label = np.zeros(len(self.people), np.intp)
        label[self.pieces[self.entries_of(own)]] = np.arange(size).repeat(
            np.diff(self._entries)[own]
        )
        stay = np.zeros(len(self), np.int64)
        for count in np.unique(self._sizes).tolist():
            alike = np.flatnonzero(self._sizes == count)
            step = 1 + _CELLS_AT_ONCE // max(count, size) ** 2
            for batch in np.split(alike, range(step, len(alike), step)):
                districts = self.districts[self._starts[batch, None] + np.arange(count)]
                stay[batch] = staying(self._overlaps(districts, label, size))
        return int(self.people.sum()) - stay

    def _overlaps(self, districts: Ints, label: Ints, size: int) -> Floats:
        """Count each district's people under each of `size` labels, given each piece's label."""
        is_used = np.bincount(districts.ravel(), minlength=self.distinct) > 0
        rows, entries = is_used.cumsum() - 1, self.entries_of(np.flatnonzero(is_used))
        pieces = self.pieces[entries]
        cells = rows[self.owners[entries]] * size + label[pieces]
        people = np.bincount(cells, self.people[pieces], (rows[-1] + 1) * size)
        return np.asarray(people.reshape(-1, size)[rows[districts]], np.float64)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """Join the ranges of whole numbers that have these starts and lengths."""
    offsets = starts - (lengths.cumsum() - lengths)
    joined: Ints = np.arange(lengths.sum()) + offsets.repeat(lengths)
    return joined
