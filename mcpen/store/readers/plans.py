"""Finding plans: their ids, names and scores, without their districts."""

from collections.abc import Iterable, Sequence

from mcpen.errors import DamagedError, InputError
from mcpen.model.criteria import Criterion
from mcpen.model.scoring import Scores
from mcpen.model.validation import Breach
from mcpen.store.breaches import breach_from_row
from mcpen.store.readers.base import Parameters, id_list
from mcpen.store.readers.runs import RunReader
from mcpen.store.records import Pick, PlanKind, Run, StoredPlan

_REFERENCES = "run_id = ? AND kind = 'reference'"
_NATIONAL = "run_id = ? AND kind = 'national'"


class PlanReader(RunReader):
    """Rows of `v_plans`, by id, by kind, and by what they are made of."""

    def plans(self, condition: str, parameters: Parameters = ()) -> list[StoredPlan]:
        """Select rows of `v_plans` by a condition in SQL. Only the store calls this."""
        rows = self.rows(f"SELECT * FROM v_plans WHERE {condition}", parameters)
        return [StoredPlan.from_row(row) for row in rows]

    def plan(self, plan_id: int) -> StoredPlan:
        """Find the plan with this id."""
        if found := self.plans_by_id([plan_id]):
            return found[plan_id]
        raise InputError(
            f"{self.path} has no plan {plan_id}.", "`mcpen query` finds plans and their ids."
        )

    def plans_by_id(self, plan_ids: Iterable[int]) -> dict[int, StoredPlan]:
        """Find those of these plans that are still stored."""
        return {plan.plan_id: plan for plan in self.plans(f"plan_id IN ({id_list(plan_ids)})")}

    def plans_by_fingerprint(self, prefix: str) -> list[StoredPlan]:
        """Find the plans of every run whose fingerprints start so."""
        return self.plans("substr(fingerprint, 1, ?) = ?", [len(prefix), prefix])

    def stored_ids(self, plan_ids: Iterable[int]) -> set[int]:
        """Keep the ids that belong to a stored plan."""
        sql = f"SELECT plan_id FROM plans WHERE plan_id IN ({id_list(plan_ids)})"
        return {row[0] for row in self.rows(sql)}

    def plan_values(
        self, plan_ids: Iterable[int], criteria: Sequence[Criterion]
    ) -> dict[int, tuple[float, ...]]:
        """Read some criteria or terms of many plans, by id. A plan that is gone is left out."""
        columns = ", ".join(["plan_id", *(criterion.column for criterion in criteria)])
        rows = self.rows(f"SELECT {columns} FROM plans WHERE plan_id IN ({id_list(plan_ids)})")
        return {row[0]: row[1:] for row in rows}

    def run_plans(self, run: Run) -> list[StoredPlan]:
        """List all the run's plans, of every kind, by id."""
        return self.plans("run_id = ? ORDER BY plan_id", [run.run_id])

    def count_plans(self, run: Run) -> int:
        """Count the run's plans, of every kind."""
        return int(self.rows("SELECT count(*) FROM plans WHERE run_id = ?", [run.run_id])[0][0])

    def national_plans(self, run: Run) -> list[StoredPlan]:
        """List the combinations of regional plans that the run has stored."""
        return self.plans(_NATIONAL, [run.run_id])

    def national_plan(self, run: Run, fingerprint: str) -> StoredPlan | None:
        """Find the run's stored combination with this fingerprint."""
        return self._first(f"{_NATIONAL} AND fingerprint = ?", [run.run_id, fingerprint])

    def seats_of_tied_plans(self, run: Run) -> dict[str, dict[str, int]]:
        """Give each region's seats, by fingerprint, in the national plans that share a MAL."""
        rows = self.rows(
            f"WITH nation AS (SELECT plan_id, fingerprint, mal FROM plans WHERE {_NATIONAL})"
            " SELECT n.fingerprint, p.region, p.seats FROM nation n"
            " JOIN plan_parts pp USING (plan_id) JOIN plans p ON p.plan_id = pp.part_id"
            " WHERE n.mal IN (SELECT mal FROM nation GROUP BY mal HAVING count(*) > 1)"
            " ORDER BY p.region",
            [run.run_id],
        )
        seats: dict[str, dict[str, int]] = {}
        for fingerprint, region, count in rows:
            seats.setdefault(fingerprint, {})[region] = count
        return seats

    def best_national_values(self, run: Run) -> Scores:
        """Find the best value of each optimised criterion among the run's national plans."""
        bests = ", ".join(f"{'min' if c.sign > 0 else 'max'}({c.column})" for c in run.criteria)
        (row,) = self.rows(f"SELECT {bests} FROM plans WHERE {_NATIONAL}", [run.run_id])
        pairs = zip(run.criteria, row, strict=True)
        return {criterion.column: value for criterion, value in pairs if value is not None}

    def references(self, run: Run, region: str | None = None) -> dict[str, StoredPlan]:
        """List the run's reference plans by name: their rows for the nation, or for one region."""
        plans = self.plans(f"{_REFERENCES} AND region IS ? ORDER BY plan_id", [run.run_id, region])
        return {str(plan.name): plan for plan in plans}

    def reference_ids(self, run: Run) -> dict[str, int]:
        """Give each reference plan's id: that of its national row, or else of its first."""
        sql = f"SELECT name, min(plan_id) FROM plans WHERE {_REFERENCES} GROUP BY name"
        return dict(map(tuple, self.rows(sql, [run.run_id])))

    def reference_names(self) -> list[str]:
        """List the names of the reference plans of all runs."""
        rows = self.rows("SELECT DISTINCT name FROM plans WHERE kind = 'reference'")
        return [row[0] for row in rows]

    def saved_plans(self) -> list[tuple[str, int]]:
        """List the plans that analysts have saved in any run, each with its first row's id."""
        return self.tuples(
            "SELECT name, min(plan_id) FROM saved_plans JOIN plans USING (run_id, name)"
            " WHERE kind = 'reference' GROUP BY run_id, name ORDER BY run_id"
        )

    def regional_rows(self, run: Run, name: str) -> dict[str, StoredPlan]:
        """Find a reference plan's row for each region that it covers."""
        plans = self.plans(f"{_REFERENCES} AND name = ? AND region IS NOT NULL", [run.run_id, name])
        return {str(plan.region): plan for plan in plans}

    def breaches(self, plan: StoredPlan) -> list[Breach | str]:
        """Read how a reference plan, as a whole, breaks its run's rules.

        A breach of format 1 whose data the upgrade could not work out is given as its sentence.
        """
        sql = "SELECT * FROM breaches WHERE run_id = ? AND name = ? ORDER BY number"
        rows = self.rows(sql, [plan.run_id, plan.name])
        return [breach_from_row(row) if row["kind"] else row["breach"] for row in rows]

    def picks(self, run: Run | None = None) -> list[Pick]:
        """List the picks of one run or of all, by plan id."""
        rows = self.rows(
            "SELECT p.*, k.name AS pick, note, query FROM picks k JOIN v_plans p USING (plan_id)"
            " WHERE run_id = coalesce(?, run_id) ORDER BY plan_id",
            [run and run.run_id],
        )
        return [Pick(r["pick"], r["note"], StoredPlan.from_row(r), r["query"]) for r in rows]

    def parts(self, plan: StoredPlan) -> dict[str, StoredPlan]:
        """Find the regional plans that make up a national plan, or the rows of a reference plan."""
        if plan.kind == PlanKind.REFERENCE:
            return self.regional_rows(self.run(plan.run_id), str(plan.name))
        stored_parts = f"SELECT part_id FROM plan_parts WHERE plan_id = {plan.plan_id:d}"
        parts = self.plans(f"plan_id IN ({id_list(plan.part_ids) or stored_parts})")
        return {str(part.region): part for part in parts}

    def part_links(self, plan_ids: Iterable[int]) -> list[tuple[str, int, int, int]]:
        """List national plans' parts as (region, districts, plan id, part id), in that order."""
        rows = self.rows(
            "SELECT region, districts, pp.plan_id, part_id"
            " FROM plan_parts pp JOIN plans p ON p.plan_id = part_id"
            f" WHERE pp.plan_id IN ({id_list(plan_ids)}) ORDER BY region, districts"
        )
        return list(map(tuple, rows))

    def part_ids(self, plan: StoredPlan) -> list[int]:
        """List the ids of a stored national plan's parts."""
        sql = "SELECT part_id FROM plan_parts WHERE plan_id = ?"
        return [row[0] for row in self.rows(sql, [plan.plan_id])]

    def sibling_ids(self, plan: StoredPlan) -> list[int]:
        """List the regional rows of the whole that a reference or edited row was stored with."""
        if plan.kind == PlanKind.REFERENCE:
            sql = f"SELECT plan_id FROM plans WHERE {_REFERENCES} AND name = ? AND region NOT NULL"
            return [row[0] for row in self.rows(sql, [plan.run_id, plan.name])]
        sql = """SELECT part_id FROM plan_parts WHERE plan_id = (
            SELECT min(plan_id) FROM plan_parts JOIN plans USING (plan_id)
            WHERE part_id = ? AND kind = 'edited' AND plan_id < part_id)"""
        return [row[0] for row in self.rows(sql, [plan.plan_id])]

    def scored_otherwise(self, run: Run, plan_ids: Iterable[int]) -> list[StoredPlan]:
        """Find those of these plans that were scored on other data or seats than the run's."""
        condition = f"""plan_id IN (
            SELECT plan_id FROM plans JOIN runs USING (run_id) JOIN instances USING (instance_id)
            WHERE plan_id IN ({id_list(plan_ids)}) AND (digest, nation_seats) <> (?, ?))"""
        return self.plans(condition, [run.instance_digest, run.seats])

    def origin(self, plan: StoredPlan) -> StoredPlan:
        """Find the plan that a line of edits began with. An unedited plan is its own origin."""
        while plan.parent_id:
            if plan.parent_id >= plan.plan_id > 0:  # Or this could loop for ever.
                raise DamagedError.of(self.path, f"Plan {plan.plan_id} is older than its parent.")
            plan = self.plan(plan.parent_id)
        return plan

    def edits(self, run: Run, region: str | None) -> list[StoredPlan]:
        """List the edited plans of the nation or a region, newest first, without their parts."""
        condition = """run_id = ? AND kind = 'edited' AND region IS ? AND plan_id NOT IN (
            SELECT part_id FROM plan_parts JOIN plans USING (plan_id)
            WHERE kind = 'edited' AND part_id > plan_id) ORDER BY plan_id DESC"""
        return self.plans(condition, [run.run_id, region])

    def saved_edit(self, parent: StoredPlan, fingerprint: str) -> StoredPlan | None:
        """Find the edit of this plan that has this fingerprint, if it was saved before."""
        same = "parent_id = ? AND fingerprint = ? AND region IS ?"
        return self._first(same, [parent.plan_id, fingerprint, parent.region])

    def nation_seats(self, plan: StoredPlan) -> int:
        """Give the total of seats that the plan's gaps are measured against."""
        plan_id = plan.part_ids[0] if plan.is_partial else plan.plan_id
        rows = self.rows("SELECT nation_seats FROM plans WHERE plan_id = ?", [plan_id])
        return int(rows[0][0]) if rows else plan.seats

    def _first(self, condition: str, parameters: Parameters) -> StoredPlan | None:
        return next(iter(self.plans(condition, parameters)), None)
