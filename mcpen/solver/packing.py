"""Turning the kernels' rows of labels into plans with seats and scores, ready to be stored."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

import numpy as np

from mcpen.model.criteria import measurable, with_terms
from mcpen.model.instance import Unit
from mcpen.model.packing import DistrictUnits, PackedPlan
from mcpen.model.plan import District, Plan, fingerprint_of, sorted_ids_digest
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import ScoredPlan
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.region import Region, score

_LABELS_AT_ONCE = 1_000_000
_DIGEST = attrgetter("digest")


class PlanPacker:
    """A converter for the plans of one region, whatever their quota. They share most districts."""

    def __init__(self, region: Region) -> None:
        self._nation, self._criteria = region.nation, with_terms(measurable(region.instance))
        self._problem = region.problem(self._criteria)
        self._known = _KnownDistricts(region.units)

    def pack(self, quota: RegionQuota, labels: Labels) -> list[PackedPlan]:
        """Give each row its seats and every criterion, and list the plans lowest MAL first."""
        problem = self._problem._replace(districts=quota.districts, seats=quota.seats)
        labels = _numbered(labels, quota.districts)
        ticks, seats = score(problem, labels)
        order = np.lexsort(ticks.T[::-1])
        values = [
            criterion.values((criterion.sign * ticks[order, goal]).tolist(), self._nation)
            for criterion, goal in zip(self._criteria, problem.goals, strict=True)
        ]
        columns = [criterion.column for criterion in self._criteria]
        return [
            PackedPlan(
                fingerprint_of(zip(map(_DIGEST, districts), given, strict=True)),
                districts,
                given,
                dict(zip(columns, scores, strict=True)),
            )
            for districts, given, scores in zip(
                self._districts(labels[order], quota.districts),
                seats[order].tolist(),
                zip(*values, strict=True),
                strict=True,
            )
        ]

    def unpack(self, quota: RegionQuota, labels: Labels) -> ScoredPlan:
        """Convert one row of labels to a scored plan."""
        (plan,) = self.pack(quota, labels[None])
        seated = enumerate(zip(plan.districts, plan.seats, strict=True), 1)
        districts = (District(str(n), frozenset(d.units), seats) for n, (d, seats) in seated)
        return ScoredPlan(Plan(tuple(districts)), plan.scores)

    def _districts(self, labels: Labels, count: int) -> Iterator[list[DistrictUnits]]:
        """Yield each plan's districts in the order of their labels."""
        by_id = self._known.by_id
        step = 1 + _LABELS_AT_ONCE // len(by_id)
        for rows in (labels[at : at + step, by_id] for at in range(0, len(labels), step)):
            members = by_id[rows.argsort(axis=1, kind="stable")].tobytes()
            sizes = np.bincount((rows + count * np.arange(len(rows))[:, None]).ravel())
            ends = (by_id.itemsize * sizes.cumsum()).tolist()
            districts = [self._known[members[start:end]] for start, end in pairwise([0, *ends])]
            yield from (districts[at : at + count] for at in range(0, len(districts), count))


class _KnownDistricts(dict[bytes, DistrictUnits]):
    """A region's districts, by their units' positions in the order of ids. It adds any it lacks."""

    def __init__(self, units: Sequence[Unit]) -> None:
        super().__init__()
        self._ids, self._people = [unit.id for unit in units], [unit.population for unit in units]
        self.by_id = np.array(sorted(range(len(units)), key=self._ids.__getitem__), np.intc)

    def __missing__(self, members: bytes) -> DistrictUnits:
        positions = array("i", members)
        ids = list(map(self._ids.__getitem__, positions))
        people, largest = sum(map(self._people.__getitem__, positions)), self._ids[min(positions)]
        district = self[members] = DistrictUnits(sorted_ids_digest(ids), ids, people, largest)
        return district


def _numbered(labels: Labels, count: int) -> Labels:
    """Relabel each row's districts in the order of their largest units."""
    rows, units = np.arange(len(labels))[:, None], labels.shape[1]
    largest = np.full(len(labels) * count, units)
    np.minimum.at(largest, (labels + count * rows).ravel(), np.tile(np.arange(units), len(labels)))
    ranks = largest.reshape(-1, count).argsort(axis=1).argsort(axis=1).astype(np.int16)
    return np.take_along_axis(ranks, labels, axis=1)
