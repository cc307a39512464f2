"""Working out the labels of stored plans' districts, on a connection that is writing."""

import sqlite3
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from mcpen.model.labels import Labeller
from mcpen.model.packing import DistrictUnits
from mcpen.model.reference import CURRENT
from mcpen.store.readers.base import id_list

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


class _UnitRow(NamedTuple):
    id: str
    region: str
    population: int


class RunLabels:
    """The labels of one run's plans. Today's plan, if it has one, must be stored by now."""

    def __init__(self, connection: sqlite3.Connection, run_id: int) -> None:
        self._connection, self._run_id = connection, run_id

    @cached_property
    def labeller(self) -> Labeller:
        today: dict[str, list[str]] = {}
        for label, unit_id in self._connection.execute(_TODAY, [self._run_id, CURRENT]):
            today.setdefault(str(label), []).append(unit_id)
        units = map(_UnitRow._make, self._connection.execute(_UNITS, [self._run_id]))
        return Labeller(units, today)

    def keeps_own_labels(self, reference_name: str | None) -> bool:
        """Tell whether a reference plan, or an edit of one, is read by the labels it came with."""
        return reference_name == CURRENT or not self.labeller.has_today

    def relabel(self, plan_ids: Iterable[int]) -> None:
        """Label these stored plans afresh."""
        if not (ids := sorted(plan_ids)):
            return
        lines = self._connection.execute(_FROM_REFERENCES, [self._run_id]).fetchall()
        own = {plan_id for plan_id, name in lines if self.keeps_own_labels(name)}
        # These are also what a damaged plan is left with.
        self._connection.execute(
            "UPDATE plan_districts SET shown_label = coalesce(label, number)"
            f" WHERE plan_id IN ({id_list(ids)})"
        )
        matched = [plan_id for plan_id in ids if plan_id not in own]
        for start in range(0, len(matched), _PLANS_AT_ONCE):
            self._match(matched[start : start + _PLANS_AT_ONCE])

    def _match(self, plan_ids: list[int]) -> None:
        chosen = f"FROM plan_districts WHERE plan_id IN ({id_list(plan_ids)})"
        districts = self._districts(f"SELECT district_id {chosen}")
        rows = self._connection.execute(
            f"SELECT plan_id, number, district_id {chosen} ORDER BY plan_id, number"
        ).fetchall()
        damaged = {plan_id for plan_id, _, district_id in rows if district_id not in districts}
        rows = [row for row in rows if row[0] not in damaged]
        plans: dict[int, list[DistrictUnits]] = {}
        for plan_id, _, district_id in rows:
            plans.setdefault(plan_id, []).append(districts[district_id])
        labels = self.labeller.of_many(list(plans.values()))
        self._connection.executemany(
            "UPDATE plan_districts SET shown_label = ? WHERE plan_id = ? AND number = ?",
            ((label, row[0], row[1]) for label, row in zip(labels, rows, strict=True)),
        )

    def _districts(self, chosen: str) -> Mapping[int, DistrictUnits]:
        of_run = "u.instance_id = (SELECT instance_id FROM runs WHERE run_id = ?)"
        members: dict[int, list[str]] = {}
        for district_id, unit_id in self._connection.execute(
            "SELECT district_id, unit_id FROM district_units u"
            f" WHERE district_id IN ({chosen}) AND +{of_run}",
            [self._run_id],
        ):
            members.setdefault(district_id, []).append(unit_id)
        rows = self._connection.execute(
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


def fill_labels(connection: sqlite3.Connection) -> None:
    """Label every plan that lacks labels, as those of an older file do."""
    unlabelled: dict[int, list[int]] = {}
    for run_id, plan_id in connection.execute(
        "SELECT run_id, plan_id FROM plans"
        " WHERE plan_id IN (SELECT plan_id FROM plan_districts WHERE shown_label IS NULL)"
    ).fetchall():
        unlabelled.setdefault(run_id, []).append(plan_id)
    for run_id, plan_ids in unlabelled.items():
        RunLabels(connection, run_id).relabel(plan_ids)
