"""Working out the labels of stored plans' districts."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from mcpen.model.labels import Labeller
from mcpen.model.packing import DistrictUnits
from mcpen.model.reference import CURRENT
from mcpen.store.readers.base import BaseReader, id_list

Select = Callable[[str, Sequence[Any]], Iterable[Any]]
"""What runs a SELECT: a reader, or a connection that is writing."""

_PLANS_AT_ONCE = 20_000
_UNITS = """SELECT unit_id, region, population FROM units JOIN runs USING (instance_id)
    WHERE run_id = ? ORDER BY position"""
_TODAY = """SELECT coalesce(label, number), unit_id
    FROM plans p JOIN plan_districts USING (plan_id) JOIN district_units USING (district_id)
    WHERE run_id = ? AND kind = 'reference' AND p.name = ? AND p.region NOT NULL"""
_FROM_REFERENCES = """
    WITH RECURSIVE line (plan_id, name) AS (
        SELECT plan_id, name FROM plans WHERE run_id = ? AND kind = 'reference'
        UNION SELECT p.plan_id, NULL FROM plans p JOIN line ON p.parent_id = line.plan_id)
    SELECT plan_id, name FROM line"""
_NOT_DISTINCT = """SELECT plan_id FROM plans JOIN plan_districts USING (plan_id) WHERE run_id = ?
    GROUP BY plan_id HAVING count(DISTINCT shown_label) < count(*)"""
# An edit keeps most of its parent's labels, and hands them on to a nation that includes it.
_MATCHED_AFRESH = """SELECT plan_id FROM plans WHERE run_id = ? AND kind <> 'edited'
    AND plan_id NOT IN (SELECT whole.plan_id FROM plan_parts whole
        JOIN plans part ON part.plan_id = part_id WHERE part.kind IN ('edited', 'reference')
        AND (SELECT kind FROM plans WHERE plan_id = whole.plan_id) = 'national')"""


class _UnitCount(NamedTuple):
    id: str
    region: str
    population: int


class _LabelRow(NamedTuple):
    plan_id: int
    number: int
    stored: str | None
    due: str


class RunLabels:
    """The labels of one run's plans. Today's plan, if it has one, must be stored by now."""

    def __init__(self, select: Select, run_id: int) -> None:
        self._select, self._run_id = select, run_id

    @cached_property
    def labeller(self) -> Labeller:
        today: dict[str, list[str]] = {}
        for label, unit_id in self._select(_TODAY, [self._run_id, CURRENT]):
            today.setdefault(str(label), []).append(unit_id)
        units = map(_UnitCount._make, self._select(_UNITS, [self._run_id]))
        return Labeller(units, today)

    def keeps_own_labels(self, reference_name: str | None) -> bool:
        """Tell whether a reference plan, or an edit of one, is read by the labels it came with."""
        return reference_name == CURRENT or not self.labeller.has_today

    def afresh(self, plan_ids: Iterable[int]) -> Iterator[list[_LabelRow]]:
        """Work out the labels of these plans' districts, a batch at a time."""
        if not (ids := sorted(plan_ids)):
            return
        lines = list(self._select(_FROM_REFERENCES, [self._run_id]))
        own = {plan_id for plan_id, name in lines if self.keeps_own_labels(name)}
        for start in range(0, len(ids), _PLANS_AT_ONCE):
            yield self._batch(ids[start : start + _PLANS_AT_ONCE], own)

    def _batch(self, plan_ids: list[int], own: set[int]) -> list[_LabelRow]:
        """Match the plans with today's. Those in `own`, and damaged ones, keep their numbers."""
        chosen = f"FROM plan_districts WHERE plan_id IN ({id_list(plan_ids)})"
        districts = self._districts(f"SELECT district_id {chosen}")
        columns = "plan_id, number, shown_label, coalesce(label, number), district_id"
        rows = list(self._select(f"SELECT {columns} {chosen} ORDER BY plan_id, number", []))
        unmatched = own | {row[0] for row in rows if row[4] not in districts}
        plans: dict[int, list[DistrictUnits]] = {}
        for row in rows:
            if row[0] not in unmatched:
                plans.setdefault(row[0], []).append(districts[row[4]])
        labels = iter(self.labeller.of_many(list(plans.values())))
        return [
            _LabelRow(plan_id, number, stored, str(name) if plan_id in unmatched else next(labels))
            for plan_id, number, stored, name, _ in rows
        ]

    def _districts(self, chosen: str) -> Mapping[int, DistrictUnits]:
        of_run = "u.instance_id = (SELECT instance_id FROM runs WHERE run_id = ?)"
        members: dict[int, list[str]] = {}
        for district_id, unit_id in self._select(
            "SELECT district_id, unit_id FROM district_units u"
            f" WHERE district_id IN ({chosen}) AND +{of_run}",
            [self._run_id],
        ):
            members.setdefault(district_id, []).append(unit_id)
        rows = self._select(
            "SELECT district_id, digest, d.population, unit_id"
            " FROM districts d JOIN units u ON unit_key = largest_unit"
            f" WHERE district_id IN ({chosen}) AND +{of_run}",
            [self._run_id],
        )
        return {
            key: DistrictUnits(digest, members[key], people, largest)
            for key, digest, people, largest in rows
            if key in members
        }


def relabel(connection: sqlite3.Connection, run_id: int, plan_ids: Iterable[int]) -> None:
    """Label these stored plans of a run afresh."""
    for rows in RunLabels(connection.execute, run_id).afresh(plan_ids):
        connection.executemany(
            "UPDATE plan_districts SET shown_label = ? WHERE plan_id = ? AND number = ?",
            ((row.due, row.plan_id, row.number) for row in rows),
        )


def mislabelled_plans(reader: BaseReader, run_id: int) -> set[int]:
    """Find the run's plans whose labels are missing, repeated, or not their counterparts'."""
    found = {plan_id for (plan_id,) in reader.tuples(_NOT_DISTINCT, [run_id])}
    plan_ids = (plan_id for (plan_id,) in reader.tuples(_MATCHED_AFRESH, [run_id]))
    for rows in RunLabels(reader.tuples, run_id).afresh(plan_ids):
        found |= {row.plan_id for row in rows if row.due != row.stored}
    return found


def fill_labels(connection: sqlite3.Connection) -> None:
    """Label every plan that lacks labels, as those of an older file do."""
    unlabelled: dict[int, list[int]] = {}
    for run_id, plan_id in connection.execute(
        "SELECT run_id, plan_id FROM plans"
        " WHERE plan_id IN (SELECT plan_id FROM plan_districts WHERE shown_label IS NULL)"
    ).fetchall():
        unlabelled.setdefault(run_id, []).append(plan_id)
    for run_id, plan_ids in unlabelled.items():
        relabel(connection, run_id, plan_ids)
