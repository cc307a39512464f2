"""The library: what the commands and the terminal UI do, as calls to the same services."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from mcpen.analysis.compare import Comparison
from mcpen.model.reference import CURRENT
from mcpen.model.search_settings import SearchSettings
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.services.common.lookup import (
    NoteCollector,
    PlanLike,
    coverage_notes,
    find_plan,
    find_run,
)
from mcpen.services.common.result import Result
from mcpen.services.compare import compare_plans
from mcpen.services.export import export_picks, export_plan
from mcpen.services.pick import list_picks, pick_plan, unpick
from mcpen.services.query import Answer, answer_query
from mcpen.services.runs import list_runs
from mcpen.services.show import DistrictDetails, show_plan
from mcpen.services.sql import run_sql
from mcpen.store.database import Database
from mcpen.store.records import Pick, Run, StoredPlan
from mcpen.support.progress import Observer

AnyResult = TypeVar("AnyResult", bound=Result)


def solve(instance: str | Path | None = None, *, db: str | Path | None = None, **flags: Any) -> Run:
    """Run `mcpen solve`, silently. Flags are spelled with underscores."""
    from mcpen.services.solve import solve_instance  # The solver is slow to import.

    result = solve_instance(instance, flags, db, Observer())
    result.raise_if_incomplete()
    return result.run


class Study:
    """An open database. Calls are about the given run; by default, the newest finished one."""

    def __init__(self, db: str | Path | None = None, *, run: int | None = None) -> None:
        self._database, self._run_id = Database(db), run
        self._collector = NoteCollector()
        if run is not None:
            find_run(self._database, run)  # Refuses an unknown run at once.

    def close(self) -> None:
        """Close the database."""
        self._database.close()

    def __enter__(self) -> Study:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def notes(self) -> list[str]:
        """The notes on the latest call, even if it failed: those that its command would print."""
        return list(self._collector.lines)

    @property
    def run(self) -> Run:
        """The run that calls are about."""
        return find_run(self._database, self._run_id)

    def runs(self) -> list[Run]:
        """List every run in the database."""
        self._begin()
        return list(self._noted(list_runs(self._database)).runs)

    def query(
        self,
        text: str,
        *,
        region: str | None = None,
        search: bool = False,
        effort: float | None = None,
        time_limit: float | None = None,
        seed: int | None = None,
        workers: int | None = None,
    ) -> Answer:
        """Answer a query. Raise NoAnswerError, with the reason, if no plan passes.

        With `search` it looks beyond the stored plans first. Ctrl-C then keeps what was found.
        """
        flags = {"effort": effort, "time_limit": time_limit, "seed": seed, "workers": workers}
        settings, observer = SearchSettings.from_flags(search, flags), self._begin()
        result = answer_query(
            self._database,
            text,
            run_id=self._run_id,
            region=region,
            search=settings,
            observer=observer,
        )
        if result.interrupted:
            raise KeyboardInterrupt
        return self._noted(result).answer

    def plan(self, plan: PlanLike, *, region: str | None = None) -> StoredPlan:
        """Find a plan by its id, its name or a query; with `region`, its part there."""
        found = find_plan(self._database, plan, self._run_id, region, self._begin())
        self._collector.lines += coverage_notes(self._database, found)
        return found

    def districts(self, plan: PlanLike, *, region: str | None = None) -> list[DistrictDetails]:
        """List a plan's districts."""
        result = show_plan(
            self._database, plan, run_id=self._run_id, region=region, observer=self._begin()
        )
        return self._noted(result).districts

    def compare(
        self, plan: PlanLike, other: PlanLike = CURRENT, *, region: str | None = None
    ) -> Comparison:
        """Set a plan against today's, or another."""
        result = compare_plans(
            self._database, plan, other, run_id=self._run_id, region=region, observer=self._begin()
        )
        return self._noted(result).comparison

    def pick(
        self, plan: PlanLike, name: str, *, note: str | None = None, region: str | None = None
    ) -> Pick:
        """Star a plan. To rename a pick or change its note, give its name as the plan."""
        observer = self._begin()
        result = pick_plan(
            self._database, plan, name, note, run_id=self._run_id, region=region, observer=observer
        )
        return self._noted(result).pick

    def picks(self) -> list[Pick]:
        """List the picks of every run."""
        self._begin()
        return self._noted(list_picks(self._database)).picks

    def unpick(self, name: str | int) -> None:
        """Unstar the pick with this name or plan id. The plan stays."""
        self._begin()
        self._noted(unpick(self._database, str(name)))

    def export(
        self,
        plan: PlanLike,
        path: str | Path,
        *,
        format: str | None = None,
        force: bool = False,
        region: str | None = None,
    ) -> None:
        """Write a plan as csv, assignment or geojson; by default, as the file's name suggests."""
        result = export_plan(
            self._database,
            plan,
            Path(path),
            format,
            force,
            run_id=self._run_id,
            region=region,
            observer=self._begin(),
        )
        self._noted(result)

    def export_picks(
        self, folder: str | Path, *, format: str = "csv", force: bool = False
    ) -> list[Path]:
        """Write every pick, and a summary of them, to a folder. Return the paths."""
        self._begin()
        return self._noted(export_picks(self._database, Path(folder), format, force)).paths

    def evaluate(self, path: str | Path, *, save: str | None = None) -> dict[str, Any]:
        """Score and check a plan's file, as the command's JSON. Breaches are listed, not raised."""
        from mcpen.services.evaluate import evaluate_plan

        self._begin()
        result = evaluate_plan(self._database, Path(path), run_id=self._run_id, save=save)
        return dict(self._noted(result).as_json()[0])

    def simulate(
        self,
        plan: PlanLike,
        *,
        rule: str = ElectoralSystem.rule,
        threshold: float = 0,
        national_threshold: float = 0,
        votes: str | Path | None = None,
        swing: Mapping[str, float] | None = None,
        draws: int = 0,
        seed: int = VoteVariation.seed,
        national_spread: float = VoteVariation.national_spread,
        local_spread: float = VoteVariation.local_spread,
        by_district: bool = False,
        region: str | None = None,
    ) -> list[dict[str, Any]]:
        """Replay past votes on a plan, as the command's JSON."""
        from mcpen.services.simulate import simulate_plan

        observer = self._begin()
        result = simulate_plan(
            self._database,
            plan,
            ElectoralSystem(rule, threshold, national_threshold),
            VoteVariation(swing or {}, draws, seed, national_spread, local_spread),
            votes=Path(votes) if votes else None,
            by_district=by_district,
            run_id=self._run_id,
            region=region,
            observer=observer,
        )
        return list(self._noted(result).as_json())

    def sql(self, text: str) -> list[dict[str, Any]]:
        """Run SQL that only reads, and give each row as a dict."""
        self._begin()
        return list(self._noted(run_sql(self._database, text)).as_json())

    def _begin(self) -> Observer:
        """Forget the notes on the last call, and give the observer that keeps this one's."""
        self._collector = NoteCollector()
        return self._collector

    def _noted(self, result: AnyResult) -> AnyResult:
        self._collector.lines += result.notes
        return result
