"""Writing a brief: one plan as a web page, for someone who will vote on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mcpen.analysis.audit.findings import Audit
from mcpen.analysis.brief.contents import Brief, build_brief
from mcpen.analysis.elections.simulation import Simulation
from mcpen.errors import InputError
from mcpen.formats.output import check_free, write_file
from mcpen.model.languages import DEFAULT_LANGUAGE, find_language
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.render.brief.page import render_brief
from mcpen.services.audit import stored_audit
from mcpen.services.brief_recipe import brief_recipe
from mcpen.services.common.lookup import (
    SILENT,
    PlanLike,
    coverage_notes,
    find_plan,
    find_whole_plan,
)
from mcpen.services.common.result import Result, Rows
from mcpen.services.pick import is_query, pick_of
from mcpen.services.show import load_atlas
from mcpen.services.simulate import Simulator
from mcpen.store.database import Database
from mcpen.store.records import RunLike, StoredPlan
from mcpen.support.progress import Observer
from mcpen.support.text import counted


@dataclass(frozen=True)
class BriefResult(Result):
    """A page that was written. Its one row is the plan's, with the file and its language."""

    brief: Brief
    path: Path
    language: str
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        plan = self.brief.stored
        row = {
            "file": str(self.path),
            "lang": self.language,
            "plan_id": plan.plan_id or None,
            "run_id": plan.run_id,
            "fingerprint": plan.fingerprint,
            "breaches": len(self.brief.plan.breaches),
        }
        return Rows(list(row), [row])


def write_brief(
    database: Database,
    plan: PlanLike,
    path: Path,
    language: str = DEFAULT_LANGUAGE,
    force: bool = False,
    *,
    query: str | None = None,
    system: ElectoralSystem | None = None,
    votes: VoteSource | None = None,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> BriefResult:
    """Write a page about a plan, on its own run.

    The query that chose it is `plan` if that is one, or else its pick's, or else `query`.
    """
    language = find_language(language)
    system, votes = system or ElectoralSystem(), votes or VoteSource()
    check_free(path, force)
    whole = find_whole_plan(database, plan, run_id, region, observer)
    found = find_plan(database, whole, run_id, region, observer)
    own_pick = pick_of(database, found)
    if isinstance(plan, str) and is_query(database, database.run(run_id), plan):
        query = plan.strip()
    elif own_pick and own_pick.query:
        query = own_pick.query
    simulation = _election(database, found, system, votes, observer)
    audit, pick = _audit(database, found, system, votes), own_pick or pick_of(database, whole)
    brief = build_brief(database, found, pick, query, simulation, audit)
    recipe = brief_recipe(database, brief, language, system, votes)
    page = render_brief(brief, load_atlas(database, brief.run), recipe, language)
    write_file(path, page.encode(errors="replace"), force)
    return BriefResult(brief, path, language, [*_notes(brief), f"Wrote {path}."])


def _election(
    database: Database,
    plan: StoredPlan,
    system: ElectoralSystem,
    votes: VoteSource,
    observer: Observer,
) -> Simulation | None:
    """Count the votes on the plan. To have none is an error only if some were named."""
    if not (any(votes) or database.votes(database.run(plan.run_id))):
        return None
    return Simulator(database, votes, system, observer).on_plan(plan, VoteVariation()).simulation


def _audit(
    database: Database, plan: StoredPlan, system: ElectoralSystem, votes: VoteSource
) -> Audit | None:
    """Set the plan against a stored ensemble that fits it, if there is one."""
    try:
        result = stored_audit(database, plan, system=system, votes=votes)
    except InputError:  # No ensemble could have the plan's districts and seats.
        return None
    return result.audit if result else None


def _notes(brief: Brief) -> list[str]:
    notes = coverage_notes(brief.stored)
    if breaches := brief.plan.breaches:
        ways = counted(len(breaches), "way")
        notes.append(
            f"{brief.stored.title} breaks the run's rules in {ways}, as the page says first."
        )
    if not brief.simulation:
        notes.append(
            "The run has no votes, so the page has no seats by list. Give them with --votes."
        )
    if not brief.audit:
        notes.append("For a section on whether the plan is unusual, first run `mcpen audit` on it.")
    return notes
