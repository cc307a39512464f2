"""The library: what the commands and the terminal UI do, as calls."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcpen.analysis.compare import Comparison, compare_plans
from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.analysis.elections.system import System, Variation
from mcpen.analysis.unmet_bounds import unmet_bounds
from mcpen.formats.export import PlanFormat
from mcpen.model.reference import CURRENT
from mcpen.query.answer import Answer
from mcpen.query.finding import PlanLike, find_plan
from mcpen.query.names import rescore_plan
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope
from mcpen.services import export as exports
from mcpen.services import pick as picks
from mcpen.store.console import reading
from mcpen.store.database import Database
from mcpen.store.records import Pick, Run, StoredPlan
from mcpen.support.progress import Observer


def solve(instance: str | Path | None = None, *, db: str | Path | None = None, **flags: Any) -> Run:
    """Run `mcpen solve`, silently. Flags are spelled with underscores."""
    from mcpen.services.solve import solve as solve_with_flags

    run = solve_with_flags(instance, flags, db, Observer())
    with Database(db) as database:
        unmet = unmet_bounds(database, run)
    if run.status == "interrupted":
        raise KeyboardInterrupt
    if unmet:
        raise unmet
    return run


class Study:
    """An open database. Calls are about the given run; by default, the newest finished one."""

    def __init__(self, db: str | Path | None = None, *, run: int | None = None) -> None:
        self._database, self._run_id = Database(db), run
        if run is not None:
            self._database.run(run)  # Refuses an unknown run at once.

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Study:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def run(self) -> Run:
        return self._database.run(self._run_id)

    def runs(self) -> list[Run]:
        return self._database.runs()

    def query(self, text: str, *, region: str | None = None) -> Answer:
        """Raises NoAnswerError, with the reason, if no plan passes."""
        return QueryRunner(find_scope(self._database, self._run_id, region), text).answer

    def plan(self, plan: PlanLike, *, region: str | None = None) -> StoredPlan:
        """The plan; with `region`, its part there."""
        return find_plan(self._database, plan, self._run_id, region)

    def districts(self, plan: PlanLike, *, region: str | None = None) -> list[DistrictDetails]:
        found = self.plan(plan, region=region)
        own = rescore_plan(self._database, found, self._database.run(found.run_id), found.region)
        return district_details(own.layout, own.scorer)

    def compare(
        self, plan: PlanLike, other: PlanLike = CURRENT, *, region: str | None = None
    ) -> Comparison:
        return compare_plans(self._database, plan, other, self._run_id, region)

    def pick(
        self, plan: PlanLike, name: str, *, note: str | None = None, region: str | None = None
    ) -> Pick:
        """Star a plan. To rename a pick or change its note, give its name as the plan."""
        return picks.pick_as_asked(self._database, self.plan(plan, region=region), plan, name, note)

    def picks(self) -> list[Pick]:
        return self._database.picks()

    def unpick(self, name: str | int) -> None:
        picks.unpick(self._database, str(name))

    def export(
        self,
        plan: PlanLike,
        path: str | Path,
        *,
        format: str | None = None,
        force: bool = False,
        region: str | None = None,
    ) -> None:
        """`format` is csv, assignment or geojson; by default it follows the file's name."""
        exports.export_plan(
            self._database,
            self.plan(plan, region=region),
            Path(path),
            PlanFormat.of(format, Path(path)),
            force,
        )

    def export_picks(
        self, folder: str | Path, *, format: str = "csv", force: bool = False
    ) -> list[Path]:
        return exports.export_picks(self._database, Path(folder), PlanFormat.of(format), force)

    def evaluate(self, path: str | Path, *, save: str | None = None) -> dict[str, Any]:
        """As the command's JSON. Breaches are listed there, not raised."""
        from mcpen.services import evaluate as proposals

        return proposals.evaluate(self._database, self._run_id, Path(path), save).as_dict()

    def simulate(
        self,
        plan: PlanLike,
        *,
        rule: str = System.rule,
        threshold: float = 0,
        national_threshold: float = 0,
        votes: str | Path | None = None,
        swing: Mapping[str, float] | None = None,
        draws: int = 0,
        seed: int = Variation.seed,
        national_spread: float = Variation.national_spread,
        local_spread: float = Variation.local_spread,
        by_district: bool = False,
        region: str | None = None,
    ) -> list[dict[str, Any]]:
        """As the command's JSON."""
        from mcpen.services.simulate import Replay

        system = System(rule, threshold, national_threshold)
        variation = Variation(swing or {}, draws, seed, national_spread, local_spread)
        replay = Replay(self._database, system, Path(votes) if votes else None)
        return replay.simulate(plan, self._run_id, region, variation).rows(by_district)

    def sql(self, text: str) -> list[dict[str, Any]]:
        with reading(self._database, text) as result:
            return [dict(zip(result.columns, row, strict=True)) for row in result.rows]
