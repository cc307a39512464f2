"""Turning the kernels' rows of labels into plans with seats and scores, ready to be stored."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mcpen.model.criteria import measurable, with_terms
from mcpen.model.packing import DistrictUnits, PackedPlan
from mcpen.model.plan import District, Plan, fingerprint_of, sorted_ids_digest
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import ScoredPlan
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.region import Region, score

_LABELS_AT_ONCE = 1_000_000


class PlanPacker:
    """A converter for the plans of one region, whatever their quota. They share most districts."""

    def __init__(self, region: Region) -> None:
        self._nation, self._criteria = region.nation, with_terms(measurable(region.instance))
        self._problem = region.problem(self._criteria)
        self._ids = np.array([unit.id for unit in region.units], object)
        self._by_id = np.argsort(self._ids).astype(np.int32)
        self._known: dict[bytes, DistrictUnits] = {}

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
        columns, plans = [criterion.column for criterion in self._criteria], []
        for districts, given, scores in zip(
            self._districts(labels[order], quota.districts),
            seats[order].tolist(),
            zip(*values, strict=True),
            strict=True,
        ):
            fingerprint = fingerprint_of(zip([d.digest for d in districts], given, strict=True))
            by_column = dict(zip(columns, scores, strict=True))
            plans.append(PackedPlan(fingerprint, districts, given, by_column))
        return plans

    def unpack(self, quota: RegionQuota, labels: Labels) -> ScoredPlan:
        """Convert one row of labels to a scored plan."""
        (plan,) = self.pack(quota, labels[None])
        seated = enumerate(zip(plan.districts, plan.seats, strict=True), 1)
        districts = (District(str(n), frozenset(d.units), seats) for n, (d, seats) in seated)
        return ScoredPlan(Plan(tuple(districts)), plan.scores)

    def _districts(self, labels: Labels, count: int) -> Iterator[list[DistrictUnits]]:
        """Yield each plan's districts in the order of their labels."""
        by_id, known = self._by_id, self._known
        step = 1 + _LABELS_AT_ONCE // len(by_id)
        for rows in (labels[at : at + step, by_id] for at in range(0, len(labels), step)):
            members = by_id[rows.argsort(axis=1, kind="stable")].tobytes()
            sizes = np.bincount((rows + count * np.arange(len(rows))[:, None]).ravel())
            ends = pairwise([0, *(by_id.itemsize * sizes.cumsum()).tolist()])
            keys = (members[start:end] for start, end in ends)
            districts = [known.get(key) or self._district(key) for key in keys]
            yield from (districts[at : at + count] for at in range(0, len(districts), count))

    def _district(self, members: bytes) -> DistrictUnits:
        positions = np.frombuffer(members, self._by_id.dtype)
        units, largest = self._ids[positions].tolist(), self._ids[positions.min()]
        people = int(self._problem.units["people"][positions].sum())
        district = DistrictUnits(sorted_ids_digest(units), units, people, largest)
        self._known[members] = district
        return district


def _numbered(labels: Labels, count: int) -> Labels:
    """Relabel each row's districts in the order of their largest units."""
    rows, units = np.arange(len(labels))[:, None], labels.shape[1]
    largest = np.full(len(labels) * count, units)
    np.minimum.at(largest, (labels + count * rows).ravel(), np.tile(np.arange(units), len(labels)))
    ranks = largest.reshape(-1, count).argsort(axis=1).argsort(axis=1).astype(np.int16)
    return np.take_along_axis(ranks, labels, axis=1)
