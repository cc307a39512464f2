"""Reading the districts of plans."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from mcpen.errors import NoAnswerError
from mcpen.model.labels import Labeller
from mcpen.model.plan import District, Plan, fingerprint_of
from mcpen.model.reference import CURRENT
from mcpen.store.readers.base import id_list
from mcpen.store.readers.instances import InstanceReader
from mcpen.store.readers.plans import PlanReader
from mcpen.store.records import PlanKind, Run, StoredPlan

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class DistrictArrays(NamedTuple):
    """The districts of many plans, each district's units given once."""

    members: NDArray[np.int64]
    """Rows of plan id, district id and seats."""
    spans: NDArray[np.int64]
    """Rows of district id, first unit key and last unit key."""


class DistrictReader(PlanReader, InstanceReader):
    """Districts with their units and seats: as `Plan`s, or as arrays for work in bulk."""

    def load_plan(self, stored: StoredPlan) -> Plan:
        """Read the plan's districts, with their units and seats."""
        if stored.part_ids:
            parts = [self.load_plan(self.plan(part_id)) for part_id in stored.part_ids]
            if stored.kind == PlanKind.REFERENCE:  # Its districts keep their labels.
                return Plan(tuple(district for part in parts for district in part.districts))
            return Plan.joined(self.instance(self.run(stored.run_id)), parts)
        if not (found := self.load_plans([stored.plan_id])):
            raise NoAnswerError(
                f"{stored.title} is no longer stored: its run has found better, or was deleted.",
                "Ask again.",
            )
        return found[stored.plan_id]

    def load_labelled(self, stored: StoredPlan) -> Plan:
        """Read the plan's districts under their labels, where `load_plan` numbers them."""
        return self.labelled(stored, self.load_plan(stored))

    def labelled(self, stored: StoredPlan, plan: Plan) -> Plan:
        """Label `plan`, which is what `load_plan` gave for `stored`."""
        rows = self.tuples(
            "SELECT shown_label, run_id FROM plan_districts JOIN plans USING (plan_id)"
            f" WHERE plan_id IN ({id_list(stored.part_ids or [stored.plan_id])}) ORDER BY number"
        )
        labels = [label for label, run_id in rows if label and run_id == stored.run_id]
        if len(set(labels)) != len(plan.districts):  # As when a national plan is stored.
            return plan.relabelled(self.labeller(self.run(stored.run_id)).of_plan(plan))
        if not stored.part_ids:
            return plan.relabelled(labels)
        parts = [self.load_labelled(self.plan(part_id)) for part_id in stored.part_ids]
        by_units = {d.units: d.label for part in parts for d in part.districts}
        return plan.relabelled(by_units[district.units] for district in plan.districts)

    def labeller(self, run: Run) -> Labeller:
        """Make what labels a plan that the run has not stored."""
        today = self.load_reference(run, CURRENT).districts
        return Labeller(self.instance(run).units, {d.label: d.units for d in today if d.units})

    def load_whole_plan(self, stored: StoredPlan) -> Plan:
        """Read as `load_plan` does, but let a reference plan's row stand for all its regions."""
        if stored.region and stored.kind == PlanKind.REFERENCE:
            return self.load_reference(self.run(stored.run_id), str(stored.name))
        return self.load_plan(stored)

    def load_reference(self, run: Run, name: str) -> Plan:
        """Read a reference plan's districts in all the regions that it covers."""
        rows = self.regional_rows(run, name).values()
        return Plan(tuple(district for row in rows for district in self.load_plan(row).districts))

    def load_plans(self, plan_ids: Iterable[int]) -> dict[int, Plan]:
        """Read the districts of many plans, by id. A plan that is gone is left out."""
        chosen = f"FROM plan_districts WHERE plan_id IN ({id_list(plan_ids)})"
        with self.snapshot():
            member_rows = self.tuples(
                "SELECT district_id, unit_id FROM district_units"
                f" WHERE district_id IN (SELECT district_id {chosen})"
            )
            district_rows = self.tuples(
                f"SELECT plan_id, coalesce(label, number), district_id, seats {chosen}"
                " ORDER BY plan_id, number"
            )
        members: dict[int, list[str]] = {}
        for district_id, unit_id in member_rows:
            members.setdefault(district_id, []).append(unit_id)
        units = {district_id: frozenset(ids) for district_id, ids in members.items()}
        by_plan: dict[int, list[District]] = {}
        for plan_id, label, district_id, seats in district_rows:
            district = District(str(label), units.get(district_id, frozenset()), seats)
            by_plan.setdefault(plan_id, []).append(district)
        return {plan_id: Plan(tuple(districts)) for plan_id, districts in by_plan.items()}

    def district_rows(self, stored: StoredPlan) -> list[dict[str, Any]]:
        """Give the plan's districts as `v_districts` has them, by number."""
        sql = "SELECT * FROM v_districts WHERE plan_id = ? ORDER BY district"
        return [dict(row) for row in self.rows(sql, [stored.plan_id])]

    def joined_fingerprint(self, part_ids: Iterable[int]) -> str:
        """Fingerprint regional plans taken together, without reading their units."""
        districts = self.rows(
            "SELECT digest, seats FROM plan_districts JOIN districts USING (district_id)"
            f" WHERE plan_id IN ({id_list(part_ids)})"
        )
        return fingerprint_of(map(tuple, districts))

    def district_digests(self, plan_ids: Iterable[int]) -> dict[int, list[tuple[str, int]]]:
        """Read what fingerprints are made of: by plan id, each district's digest and seats."""
        digests: dict[int, list[tuple[str, int]]] = {}
        for plan_id, digest, seats in self.tuples(
            "SELECT plan_id, digest, seats FROM plan_districts JOIN districts USING (district_id)"
            f" WHERE plan_id IN ({id_list(plan_ids)})"
        ):
            digests.setdefault(plan_id, []).append((digest, seats))
        return digests

    def plan_district_ids(self, plan_ids: Iterable[int]) -> NDArray[np.int64]:
        """Read rows of plan id and district id, sorted by plan."""
        return self._pairs("plan_districts", "plan_id", "district_id", plan_ids)

    def district_unit_keys(self, district_ids: Iterable[int]) -> NDArray[np.int64]:
        """Read rows of district id and unit key, sorted by district."""
        return self._pairs("district_units", "district_id", "unit_key", district_ids)

    def district_arrays(self, plan_ids: Iterable[int]) -> DistrictArrays:
        """Read the districts of many plans, as they all stand at one moment."""
        chosen = f"FROM plan_districts WHERE plan_id IN ({id_list(plan_ids)})"
        spans = f"FROM district_spans WHERE district_id IN (SELECT district_id {chosen})"
        with self.snapshot():
            return DistrictArrays(
                self._triples(f"SELECT plan_id, district_id, seats {chosen}"),
                self._triples(f"SELECT district_id, first_key, last_key {spans}"),
            )

    def _triples(self, sql: str) -> NDArray[np.int64]:
        import numpy as np

        return np.fromiter(chain.from_iterable(self.tuples(sql)), np.int64).reshape(-1, 3)

    def _pairs(self, table: str, key: str, value: str, keys: Iterable[int]) -> NDArray[np.int64]:
        import numpy as np

        # One string is several times quicker to fetch than a row for each pair.
        ((text,),) = self.rows(
            f"SELECT group_concat({key} || ' ' || {value}, ' ')"
            f" FROM {table} WHERE {key} IN ({id_list(keys)})"
        )
        pairs = np.fromstring(text or "", np.int64, sep=" ").reshape(-1, 2)
        return pairs[np.argsort(pairs[:, 0], kind="stable")]
