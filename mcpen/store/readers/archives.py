"""Reading archives and allocations."""

import json
from collections.abc import Sequence
from typing import Any

from mcpen.model.criteria import Criterion
from mcpen.model.rules import Allocation, RegionKey, RegionQuota
from mcpen.model.scoring import Scores
from mcpen.store.readers.instances import InstanceReader
from mcpen.store.readers.plans import PlanReader
from mcpen.store.records import Run, StoredArchive, StoredPlan

_IN_ARCHIVE = "run_id = ? AND region = ? AND districts = ? AND seats = ?"
_CANDIDATES = f"kind IN ('archive', 'found') AND {_IN_ARCHIVE} ORDER BY plan_id"


class ArchiveReader(PlanReader, InstanceReader):
    """Each run's archives, their plans, and the allocations that they serve."""

    def archives(self, run: Run) -> list[StoredArchive]:
        """List the run's archives by region: the leading one, other full ones, the rest."""
        order = {region: at for at, region in enumerate(self.instance(run).regions)}
        rows = self.rows("SELECT * FROM v_archives WHERE run_id = ?", [run.run_id])
        archives = [StoredArchive(**dict(row)) for row in rows]
        full = self.allocated_quotas(run)
        return sorted(
            archives,
            key=lambda a: (
                order[a.region],
                not a.is_leading,
                (a.region, a.quota) not in full,
                a.quota,
            ),
        )

    def candidates(self, archive: StoredArchive) -> list[StoredPlan]:
        """List all the plans that answer queries on an archive: its own, and found ones."""
        return self.plans(_CANDIDATES, _key(archive))

    def candidate_values(self, run: Run, criteria: Sequence[Criterion]) -> list[tuple[Any, ...]]:
        """Read the candidates of all the run's archives, in no order.

        A row has the plan's id, region, districts and seats, then its values on these criteria,
        which may be a criterion's terms too.
        """
        columns = "".join(f", {criterion.column}" for criterion in criteria)
        return self.tuples(
            f"SELECT plan_id, region, districts, seats{columns} FROM plans"
            " WHERE run_id = ? AND kind IN ('archive', 'found')",
            [run.run_id],
        )

    def found_since_solving(self, run: Run) -> set[int]:
        """List the found plans that may be a later search's. A solve ends with national plans."""
        first = "SELECT min(plan_id) FROM plans WHERE run_id = :run AND kind = 'national'"
        sql = f"""SELECT plan_id FROM plans
            WHERE run_id = :run AND kind = 'found' AND plan_id > coalesce(({first}), 0)"""
        return {row[0] for row in self.rows(sql, {"run": run.run_id})}

    def found_ids(self, run: Run) -> list[int]:
        """List the ids of the run's plans of kind `found`."""
        sql = "SELECT plan_id FROM plans WHERE run_id = ? AND kind = 'found'"
        return [row[0] for row in self.tuples(sql, [run.run_id])]

    def quota_values(
        self, run: Run, region: str, quota: RegionQuota, criteria: Sequence[Criterion]
    ) -> list[tuple[Any, ...]]:
        """Read the values of one archive's candidates on these criteria."""
        columns = ", ".join(criterion.column for criterion in criteria)
        sql = f"SELECT {columns} FROM plans WHERE kind IN ('archive', 'found') AND {_IN_ARCHIVE}"
        return self.tuples(sql, [run.run_id, region, *quota])

    def nearest_miss(self, archive: StoredArchive) -> Scores | None:
        """Give the values of the plan that came nearest, if none met `--require`."""
        miss = self.rows(f"SELECT miss FROM archives WHERE {_IN_ARCHIVE}", _key(archive))[0][0]
        return dict(json.loads(miss)) if miss else None

    def leading_allocation(self, run: Run) -> Allocation:
        """Read each region's districts and seats in the run's best allocation."""
        rows = self.rows("SELECT * FROM allocations WHERE run_id = ? AND is_leading", [run.run_id])
        return {row["region"]: RegionQuota(row["districts"], row["seats"]) for row in rows}

    def allocated_quotas(self, run: Run) -> set[RegionKey]:
        """Find the quotas of the allocations that the run has searched in full."""
        rows = self.rows("SELECT * FROM allocations WHERE run_id = ?", [run.run_id])
        return {(row["region"], RegionQuota(row["districts"], row["seats"])) for row in rows}

    def newest_run_with(self, region: str) -> int | None:
        """Find the id of the newest run that has plans for a region."""
        sql = "SELECT max(run_id) FROM archives WHERE region = ? AND plans"
        run_id: int | None = self.rows(sql, [region])[0][0]
        return run_id


def _key(archive: StoredArchive) -> tuple[int, str, int, int]:
    return archive.run_id, archive.region, archive.districts, archive.seats
