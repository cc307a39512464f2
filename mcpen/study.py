"""The library: what the commands and the terminal UI do, as calls to the same services."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from mcpen.analysis.compare import Comparison
from mcpen.errors import InputError
from mcpen.model.languages import DEFAULT_LANGUAGE
from mcpen.model.reference import CURRENT
from mcpen.model.search_settings import SearchSettings
from mcpen.model.sweep import Vary
from mcpen.model.votes import VoteSource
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
from mcpen.services.damage import blaming_damage
from mcpen.services.district import show_district
from mcpen.services.export import export_picks, export_plan
from mcpen.services.pick import list_picks, pick_plan, unpick
from mcpen.services.query import Answer, answer_query, explain_query
from mcpen.services.runs import delete_run, list_runs, rename_run
from mcpen.services.show import DistrictDetails, show_plan
from mcpen.services.sql import run_sql
from mcpen.store.database import Database
from mcpen.store.records import Pick, Run, StoredPlan
from mcpen.support.progress import Observer

if TYPE_CHECKING:
    from mcpen.services.shortlist import Shortlist

AnyResult = TypeVar("AnyResult", bound=Result)
Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def _blaming_damage(
    call: Callable[Concatenate[Study, Arguments], Value],
) -> Callable[Concatenate[Study, Arguments], Value]:
    """Wrap a call, so that a damaged database raises a `DatabaseError` whatever it breaks."""

    @wraps(call)
    def wrapped(study: Study, /, *arguments: Arguments.args, **flags: Arguments.kwargs) -> Value:
        with blaming_damage(study._database.path):
            return call(study, *arguments, **flags)

    return wrapped


def _vote_source(
    votes: str | Path | None, lists: str | Sequence[str] | None, encoding: str | None
) -> VoteSource:
    names = lists if lists is None or isinstance(lists, str) else ",".join(lists)
    return VoteSource(Path(votes) if votes else None, names, encoding)


class Study:
    """An open database. Calls are about the run with this id or name, or the newest solve."""

    def __init__(self, db: str | Path | None = None, *, run: int | str | None = None) -> None:
        self._collector = NoteCollector()
        with blaming_damage(db):
            self._database = Database(db)
            self._run_id = None if run is None else find_run(self._database, run).run_id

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
    @_blaming_damage
    def run(self) -> Run:
        """The run that calls are about."""
        return find_run(self._database, self._run_id)

    @_blaming_damage
    def runs(self) -> list[Run]:
        """List every run in the database."""
        self._begin()
        return list(self._noted(list_runs(self._database)).runs)

    @_blaming_damage
    def rename_run(self, run_id: int | str, name: str | None) -> Run:
        """Give a run a new name, or with None take its name away."""
        self._begin()
        return self._noted(rename_run(self._database, run_id, name)).runs[0]

    @_blaming_damage
    def delete_run(self, run_id: int | str, *, force: bool = False) -> None:
        """Delete a run. One that holds picks, edits or saved plans is only deleted with `force`."""
        observer = self._begin()

        def confirm(warning: str) -> bool:
            if not force:
                raise InputError(warning, "To delete it all the same, give force=True.")
            observer.warn(warning)
            return True

        self._noted(delete_run(self._database, run_id, confirm))

    @_blaming_damage
    def sweep(self, /, vary: Vary, **flags: Any) -> list[dict[str, Any]]:
        """Sweep from the run's map and rules, as the command's JSON. Each point becomes a run."""
        from mcpen.services.sweep import SweepRequest, run_sweep

        observer = self._begin()
        request = SweepRequest(vary or [], None, flags, self._database.path, self.run.run_id)
        result = self._noted(run_sweep(request, observer))
        result.raise_if_incomplete()
        return list(result.as_json())

    @_blaming_damage
    def stored_sweep(self) -> list[dict[str, Any]]:
        """Read the sweep that the run is a point of, as the command's JSON."""
        from mcpen.services.sweep import stored_sweep

        self._begin()
        return list(self._noted(stored_sweep(self._database, self.run.run_id)).as_json())

    @_blaming_damage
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

    @_blaming_damage
    def shortlist(self, text: str = "", n: int = 5, *, region: str | None = None) -> Shortlist:
        """Choose `n` plans that pass a query's tests and holds, and differ most."""
        from mcpen.services.shortlist import shortlist_plans

        result = shortlist_plans(
            self._database, text, n, run_id=self._run_id, region=region, observer=self._begin()
        )
        return self._noted(result).shortlist

    @_blaming_damage
    def settled(
        self, text: str = "", *, unit: str | None = None, region: str | None = None
    ) -> dict[str, Any]:
        """Tell what the plans that pass a query agree on, as the command's JSON."""
        from mcpen.services.settled import find_what_is_settled

        observer = self._begin()
        result = find_what_is_settled(
            self._database, text, unit=unit, run_id=self._run_id, region=region, observer=observer
        )
        return self._noted(result).as_json()

    @_blaming_damage
    def explain(self, text: str, *, region: str | None = None) -> str:
        """Give SQL that yields a query's answer."""
        return explain_query(
            self._database, text, run_id=self._run_id, region=region, observer=self._begin()
        )

    @_blaming_damage
    def plan(self, plan: PlanLike, *, region: str | None = None) -> StoredPlan:
        """Find a plan by its id, its name or a query; with `region`, its part there."""
        found = find_plan(self._database, plan, self._run_id, region, self._begin())
        self._collector.lines += coverage_notes(found)
        return found

    @_blaming_damage
    def districts(self, plan: PlanLike, *, region: str | None = None) -> list[DistrictDetails]:
        """List a plan's districts."""
        result = show_plan(
            self._database, plan, run_id=self._run_id, region=region, observer=self._begin()
        )
        return self._noted(result).districts

    @_blaming_damage
    def district_units(
        self, plan: PlanLike, district: str | int, *, region: str | None = None
    ) -> list[dict[str, Any]]:
        """List the units of the district with this label, and those that have left it."""
        shown = show_plan(
            self._database, plan, run_id=self._run_id, region=region, observer=self._begin()
        )
        return list(self._noted(show_district(self._database, shown, district)).as_json())

    @_blaming_damage
    def compare(
        self, plan: PlanLike, other: PlanLike = CURRENT, *, region: str | None = None
    ) -> Comparison:
        """Set a plan against today's, or another."""
        result = compare_plans(
            self._database, plan, other, run_id=self._run_id, region=region, observer=self._begin()
        )
        return self._noted(result).comparison

    @_blaming_damage
    def pick(
        self,
        plan: PlanLike,
        name: str,
        *,
        note: str | None = None,
        query: str | None = None,
        region: str | None = None,
    ) -> Pick:
        """Star a plan. To rename a pick or change its note, give its name as the plan."""
        observer = self._begin()
        result = pick_plan(
            self._database,
            plan,
            name,
            note,
            query=query,
            run_id=self._run_id,
            region=region,
            observer=observer,
        )
        return self._noted(result).pick

    @_blaming_damage
    def picks(self) -> list[Pick]:
        """List the picks of every run."""
        self._begin()
        return self._noted(list_picks(self._database)).picks

    @_blaming_damage
    def unpick(self, name: str | int) -> None:
        """Unstar the pick with this name or plan id. The plan stays."""
        self._begin()
        self._noted(unpick(self._database, str(name)))

    @_blaming_damage
    def export(
        self,
        plan: PlanLike,
        path: str | Path,
        *,
        format: str | None = None,
        force: bool = False,
        labels: bool = False,
        region: str | None = None,
    ) -> None:
        """Write a plan as csv, assignment or geojson; by default, as the file's name suggests."""
        result = export_plan(
            self._database,
            plan,
            Path(path),
            format,
            force,
            labels=labels,
            run_id=self._run_id,
            region=region,
            observer=self._begin(),
        )
        self._noted(result)

    @_blaming_damage
    def export_picks(
        self, folder: str | Path, *, format: str = "csv", force: bool = False, labels: bool = False
    ) -> list[Path]:
        """Write every pick, and a summary of them, to a folder. Return the paths."""
        self._begin()
        return self._noted(
            export_picks(self._database, Path(folder), format, force, labels=labels)
        ).paths

    @_blaming_damage
    def evaluate(self, path: str | Path, *, save: str | None = None) -> dict[str, Any]:
        """Score and check a plan's file, as the command's JSON. Breaches are listed, not raised."""
        from mcpen.services.evaluate import evaluate_plan

        self._begin()
        result = evaluate_plan(self._database, Path(path), run_id=self._run_id, save=save)
        self._noted(result)
        self._collector.lines += [result.saved_note] if result.saved_note else []
        return dict(result.as_json()[0])

    @_blaming_damage
    def edit(
        self,
        plan: PlanLike,
        moves: Sequence[str] = (),
        *,
        improve: str | None = None,
        save: bool = False,
        labels: bool = False,
        region: str | None = None,
    ) -> dict[str, Any]:
        """Make moves, each written `UNIT=DISTRICT`, and give the command's JSON."""
        from mcpen.services.edit import edit_plan

        result = edit_plan(
            self._database,
            plan,
            [moves] if isinstance(moves, str) else moves,
            improve=improve,
            labels=labels,
            save=save,
            run_id=self._run_id,
            region=region,
            observer=self._begin(),
        )
        return self._noted(result).as_json()

    @_blaming_damage
    def simulate(
        self,
        plan: PlanLike | None = None,
        *,
        rule: str = ElectoralSystem.rule,
        threshold: float = 0,
        national_threshold: float = 0,
        votes: str | Path | None = None,
        lists: str | Sequence[str] | None = None,
        encoding: str | None = None,
        swing: Mapping[str, float] | None = None,
        draws: int = 0,
        seed: int = VoteVariation.seed,
        national_spread: float = VoteVariation.national_spread,
        local_spread: float = VoteVariation.local_spread,
        by_district: bool = False,
        archive: bool = False,
        region: str | None = None,
    ) -> list[dict[str, Any]]:
        """Replay past votes on a plan, or on a whole `archive`, as the command's JSON."""
        from mcpen.services.simulate import simulate_plan

        observer = self._begin()
        result = simulate_plan(
            self._database,
            plan,
            ElectoralSystem(rule, threshold, national_threshold),
            VoteVariation(swing or {}, draws, seed, national_spread, local_spread),
            votes=_vote_source(votes, lists, encoding),
            by_district=by_district,
            archive=archive,
            run_id=self._run_id,
            region=region,
            observer=observer,
        )
        return list(self._noted(result).as_json())

    @_blaming_damage
    def audit(
        self,
        plan: PlanLike = CURRENT,
        *,
        samples: int | None = None,
        tolerance: float | None = None,
        seed: int | None = None,
        method: str | None = None,
        require: str | None = None,
        ensemble: int | None = None,
        rule: str = ElectoralSystem.rule,
        threshold: float = 0,
        national_threshold: float = 0,
        votes: str | Path | None = None,
        lists: str | Sequence[str] | None = None,
        encoding: str | None = None,
        swing: Mapping[str, float] | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        region: str | None = None,
    ) -> list[dict[str, Any]]:
        """Set a plan against a neutral ensemble, as the command's JSON. Ctrl-C keeps the draws."""
        from mcpen.services.audit import AuditSettings, audit_plan

        observer = self._begin()
        result = audit_plan(
            self._database,
            plan,
            AuditSettings(samples, tolerance, seed, method, require, ensemble, workers, scheduler),
            system=ElectoralSystem(rule, threshold, national_threshold),
            swings=swing,
            votes=_vote_source(votes, lists, encoding),
            run_id=self._run_id,
            region=region,
            observer=observer,
        )
        verdict, *others = result.notes
        self._collector.lines = [verdict, *self._collector.lines, *others]
        if result.interrupted:
            raise KeyboardInterrupt
        return list(result.as_json())

    @_blaming_damage
    def report(
        self, *, region: str | None = None, html: str | Path | None = None, force: bool = False
    ) -> dict[str, list[dict[str, Any]]]:
        """Give the report as the command's JSON. With `html`, also write it there as a web page."""
        from mcpen.services.report import report_on_run

        result = report_on_run(
            self._database,
            run_id=self._run_id,
            region=region,
            html=Path(html) if html else None,
            force=force,
            observer=self._begin(),
        )
        return self._noted(result).as_json()

    @_blaming_damage
    def brief(
        self,
        plan: PlanLike,
        path: str | Path,
        *,
        lang: str = DEFAULT_LANGUAGE,
        force: bool = False,
        rule: str = ElectoralSystem.rule,
        threshold: float = 0,
        national_threshold: float = 0,
        votes: str | Path | None = None,
        lists: str | Sequence[str] | None = None,
        encoding: str | None = None,
        region: str | None = None,
    ) -> dict[str, Any]:
        """Write a web page about a plan, in `en` or `es`, and give the command's JSON."""
        from mcpen.services.brief import write_brief

        result = write_brief(
            self._database,
            plan,
            Path(path),
            lang,
            force,
            system=ElectoralSystem(rule, threshold, national_threshold),
            votes=_vote_source(votes, lists, encoding),
            run_id=self._run_id,
            region=region,
            observer=self._begin(),
        )
        return dict(self._noted(result).as_json()[0])

    @_blaming_damage
    def verify(self) -> list[dict[str, Any]]:
        """List the faults of every run, or of the one that was given, as the command's JSON."""
        from mcpen.services.verify import verify_database

        self._begin()
        return list(self._noted(verify_database(self._database, self._run_id)).as_json())

    @_blaming_damage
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
