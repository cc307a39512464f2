"""Districts' labels: that of the counterpart in today's plan, or else a new one.

Counterparts are matched region by region, so that a regional plan has the same labels alone as
within a national plan.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, islice, product
from string import ascii_lowercase
from typing import TYPE_CHECKING, Protocol

from mcpen.model.plan import District, Plan
from mcpen.support.text import fold

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from mcpen.model.packing import DistrictUnits

_CELLS_AT_ONCE = 1 << 21


class CountedUnit(Protocol):
    """What labels need to know of a unit."""

    @property
    def id(self) -> str: ...
    @property
    def region(self) -> str: ...
    @property
    def population(self) -> int: ...


def label_order(label: str) -> tuple[bool, list[str | int]]:
    """Give the key that sorts labels for people: 2 before 10, and numbers before names."""
    parts = re.split("([0-9]{1,18})", fold(label))
    return bool(parts[0]), [int(part) if at % 2 else part for at, part in enumerate(parts)]


class Labeller:
    """A giver of labels to the plans of one map. `today` has the units under today's labels."""

    def __init__(self, units: Iterable[CountedUnit], today: Mapping[str, Collection[str]]) -> None:
        self._units = {unit.id: unit for unit in units}
        regions = dict.fromkeys(unit.region for unit in self._units.values())
        self._regions = {region: at for at, region in enumerate(regions)}
        self._today = today
        self._todays_labels: list[list[str]] = [[] for _ in regions]
        for label in sorted(today, key=lambda label: (label_order(label), label)):
            self._todays_labels[self._region_of(today[label])].append(label)
        self._prefix = "N" if today else ""
        while any(re.fullmatch(f"{fold(self._prefix)}[0-9]+[a-z]*", fold(x)) for x in today):
            self._prefix += "N"

    @property
    def has_today(self) -> bool:
        return bool(self._today)

    def of_plan(self, plan: Plan) -> list[str]:
        """Label the districts of one plan, in its order."""
        districts = [d.units for d in plan.districts]
        largest = [self._largest(units).id for units in districts]
        return self._label(districts, largest, range(len(districts)), [len(districts)])

    def of_many(self, plans: Sequence[Sequence[DistrictUnits]]) -> list[str]:
        """Label the districts of many plans, one plan after another."""
        distinct = {district.digest: district for plan in plans for district in plan}
        rows = {digest: row for row, digest in enumerate(distinct)}
        return self._label(
            [district.units for district in distinct.values()],
            [district.largest for district in distinct.values()],
            [rows[district.digest] for plan in plans for district in plan],
            [len(plan) for plan in plans],
        )

    def of_edit(self, parent: Plan, edited: Plan) -> list[str]:
        """Label an edit of a labelled plan. Only the districts that changed are matched again."""
        unchanged = {district.units: district.label for district in parent.districts}
        labels = {d: unchanged[d.units] for d in edited.districts if d.units in unchanged}
        changed: dict[int, list[District]] = {}
        for district in edited.districts:
            if district not in labels:
                changed.setdefault(self._region_of(district.units), []).append(district)
        for region, districts in changed.items():
            labels |= self._rematched(region, districts, set(labels.values()))
        for district in chain.from_iterable(changed.values()):
            is_free = district.label not in (*self._today, *labels.values())
            if district not in labels and is_free:
                labels[district] = district.label
        for region, districts in changed.items():
            unused = (label for label in self._new_labels(region) if label not in labels.values())
            for district in districts:
                labels[district] = labels.get(district) or next(unused)
        return [labels[district] for district in edited.districts]

    def _rematched(
        self, region: int, districts: list[District], taken: set[str]
    ) -> dict[District, str]:
        """Match districts to today's that are not taken. On a tie, each keeps its label."""
        import numpy as np

        from mcpen.model.matching import best_partners

        free = [label for label in self._todays_labels[region] if label not in taken]
        overlaps = self._overlaps([district.units for district in districts], free)
        is_own = np.array([[d.label == label for label in free] for d in districts], bool)
        weights = overlaps * (len(districts) + 1) + (is_own & (overlaps > 0))
        pairs = enumerate(best_partners(weights[None])[0])
        return {districts[a]: free[b] for a, b in pairs if b >= 0 and overlaps[a, b]}

    def _label(
        self,
        districts: Sequence[Collection[str]],
        largest: Sequence[str],
        members: Sequence[int],
        sizes: Sequence[int],
    ) -> list[str]:
        """Label `members`, which index the distinct districts, and make plans of these sizes."""
        import numpy as np  # Slow to import.

        heads = [self._units[unit_id] for unit_id in largest]
        by_size = sorted(range(len(heads)), key=lambda at: (-heads[at].population, heads[at].id))
        rows, plans = np.array(members, np.intp), np.repeat(np.arange(len(sizes)), sizes)
        regions = np.array([self._regions[unit.region] for unit in heads], np.intp)[rows]
        # In this order, neither a tie nor a new label depends on how a plan lists its districts.
        order = np.lexsort((np.argsort(by_size)[rows], plans, regions))
        labels = np.empty(len(rows), object)
        for region in np.unique(regions).tolist():
            places = order[regions[order] == region]
            used, local = np.unique(rows[places], return_inverse=True)
            overlaps = self._overlaps([districts[at] for at in used], self._todays_labels[region])
            plan_sizes = np.bincount(plans[places])[plans[places]]
            for size in np.unique(plan_sizes).tolist():
                chosen = plan_sizes == size
                grid = local[chosen].reshape(-1, size)
                labels[places[chosen]] = self._matched(region, overlaps, grid).ravel()
        return list(labels.tolist())

    def _matched(
        self, region: int, overlaps: NDArray[np.float64], plans: NDArray[np.intp]
    ) -> NDArray[np.object_]:
        """Label regional plans of one size, each given as rows of `overlaps`."""
        import numpy as np

        from mcpen.model.matching import best_partners

        todays, size = self._todays_labels[region], plans.shape[1]
        partners = np.full(plans.shape, -1)
        if todays:
            step = max(1, _CELLS_AT_ONCE // max(size, len(todays)) ** 2)
            for at in range(0, len(plans), step):
                partners[at : at + step] = best_partners(overlaps[plans[at : at + step]])
            partners[overlaps[plans, partners] == 0] = -1
        is_new = partners < 0
        names = np.array([*todays, *islice(self._new_labels(region), size)], object)
        return names[np.where(is_new, len(todays) + is_new.cumsum(axis=1) - 1, partners)]

    def _overlaps(
        self, districts: Sequence[Collection[str]], todays: Sequence[str]
    ) -> NDArray[np.float64]:
        """Weigh what each district shares with each of today's: people, and then units."""
        import numpy as np

        overlaps = np.zeros((len(districts), len(todays) + 1))
        if not todays:
            return overlaps[:, :-1]
        column = {unit: at for at, label in enumerate(todays) for unit in self._today[label]}
        index = dict.fromkeys(self._units, len(column)) | {u: at for at, u in enumerate(column)}
        columns = np.array([*column.values(), len(todays)])
        people = np.array([*(self._units[unit].population for unit in column), 0], np.float64)
        weights, width = people * (len(column) + 1) + 1, len(todays) + 1
        step = max(1, _CELLS_AT_ONCE // max(map(len, districts)))
        for at in range(0, len(districts), step):
            batch = districts[at : at + step]
            units = np.fromiter(map(index.__getitem__, chain.from_iterable(batch)), np.intp)
            cells = np.repeat(np.arange(len(batch)) * width, list(map(len, batch))) + columns[units]
            sums = np.bincount(cells, weights[units], len(batch) * width)
            overlaps[at : at + step] = sums.reshape(-1, width)
        return overlaps[:, :-1]

    def _new_labels(self, region: int) -> Iterator[str]:
        """Yield N1, N2 and so on; or N7a, N7b and so on in the seventh of several regions."""
        if len(self._regions) == 1:
            return (f"{self._prefix}{number}" for number in count(1))
        words = (word for size in count(1) for word in product(ascii_lowercase, repeat=size))
        return (f"{self._prefix}{region + 1}{''.join(word)}" for word in words)

    def _largest(self, unit_ids: Iterable[str]) -> CountedUnit:
        return min(map(self._units.__getitem__, unit_ids), key=lambda u: (-u.population, u.id))

    def _region_of(self, unit_ids: Iterable[str]) -> int:
        return self._regions[self._largest(unit_ids).region]
