"""The commands with which a brief's reader checks it, and makes its plan again.

They look for the database under its default name, so that a page is the same wherever that is kept.
"""

import shlex
from pathlib import Path

from mcpen.analysis.brief.contents import Brief
from mcpen.model.reference import CURRENT, MADE_BY_RUNS
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem
from mcpen.query.fingerprints import MIN_PREFIX, parts_query
from mcpen.query.language import syntax
from mcpen.query.language.parser import parse
from mcpen.render.brief.page import Recipe
from mcpen.services.common.commands import counting_flags, solve_command
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, PlanKind, RunStatus
from mcpen.support.text import fold
from mcpen.version import __version__

_DATABASE = "mcpen.db"
_SOLVED = PlanKind.ARCHIVE, PlanKind.FOUND
_IN_EVERY_REPEAT = (CURRENT, *MADE_BY_RUNS)


def brief_recipe(
    database: Database, brief: Brief, language: str, system: ElectoralSystem, votes: VoteSource
) -> Recipe:
    """Write the commands for a brief that was made with these flags."""
    stored, stem = brief.stored, brief.stored.fingerprint[:MIN_PREFIX]
    name = str(stored.name) if stored.kind == PlanKind.REFERENCE else stored.fingerprint
    if stored.plan_id == UNSTORED:  # The database is read-only, and may not find the fingerprint.
        name = parts_query(database, stored) or name
    run, counting = ["--run", str(stored.run_id)], counting_flags(system, votes)
    region = _region_flag(brief)
    checks = [_command("verify", None, *run), _command("show", name, *region, *run)]
    if brief.today:
        checks.append(_command("compare", name, *region, *run))
    if brief.simulation:
        checks.append(_command("simulate", name, *counting, *region, *run))
    if brief.audit:
        ensemble = ["--ensemble", str(brief.audit.ensemble.ensemble_id)]
        checks.append(_command("audit", name, *ensemble, *counting, *region, *run))
    pick, choice = brief.pick, brief.chosen_by
    query = " ".join(choice.text.split()) if choice else None
    is_picks_own = pick and (not choice or choice.text == pick.query)
    subject = pick.name if pick and is_picks_own else query or name
    output = ["--lang", language, "-o", f"{stem}.html"]
    checks.append(_command("brief", subject, *counting, *region, *run, *output))

    repeat = ["--db", f"{stem}.db"]
    solve = f"{solve_command(database, brief.run, Path(_DATABASE))} {shlex.join(repeat)}"
    if again := _name_in_repeat(database, brief, query if choice and choice.is_answer else None):
        return Recipe(_DATABASE, checks, [solve, _command("show", again, *region, *repeat)], True)
    export = _command("export", name, *region, *run, "-o", f"{stem}.csv")
    evaluate = _command("evaluate", f"{stem}.csv", *repeat)
    return Recipe(_DATABASE, checks, [export, solve, evaluate], False)


def _command(verb: str, argument: str | None, *flags: str) -> str:
    """Write a command. An argument that looks like a flag goes last, after `--`."""
    if argument and argument.startswith("-"):
        return shlex.join(["mcpen", verb, *flags, "--", argument])
    return shlex.join(["mcpen", verb, *([argument] if argument else []), *flags])


def _region_flag(brief: Brief) -> list[str]:
    """Name a regional plan's archive, or else its region."""
    if not brief.stored.region:
        return []
    archive = brief.rivals and brief.rivals.archive
    return ["--region", str(archive or brief.stored.region)]


def _name_in_repeat(database: Database, brief: Brief, query: str | None) -> str | None:
    """Give a PLAN that is sure to be this one in a repeat of its run, if there is any."""
    stored, run = brief.stored, brief.run
    if stored.kind == PlanKind.REFERENCE and stored.name == CURRENT:
        return CURRENT
    if run.status != RunStatus.FINISHED or run.solve_settings.time_limit:
        return None
    if not run.versions.startswith(f"mcpen {__version__},"):  # Its search or tie-break may differ.
        return None
    if stored.kind == PlanKind.REFERENCE:
        return stored.name if stored.name in _IN_EVERY_REPEAT else None
    later = database.found_since_solving(run)
    if any(part.kind not in _SOLVED or part.plan_id in later for part in brief.parts):
        return None
    # What a later search found may change a query's answer, even to a plan that it did not find.
    if query and not later and _stands_alone(parse(query)):
        return query
    return stored.fingerprint if stored.region else parts_query(database, stored)


def _stands_alone(query: syntax.Query) -> bool:
    """Tell whether a query gives one plan, and names none but those that every repeat has."""
    names = [goal.plan for goal in query.goals if isinstance(goal, syntax.Closest)]
    for _, rule in query.tests:
        match rule:
            case syntax.Threshold(value=syntax.Name() as name) | syntax.Dominates(plan=name):
                names.append(name)
            case syntax.Includes(plans=plans):
                names += plans
    return query.count == 1 and all(fold(name.text) in _IN_EVERY_REPEAT for name in names)
