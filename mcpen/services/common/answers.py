"""A query's answer with its notes, the same for every service that takes a query."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from mcpen.errors import NoAnswerError
from mcpen.model.criteria import MAL, MOVED
from mcpen.model.proofs import Conditions
from mcpen.model.reference import CURRENT
from mcpen.model.search_settings import SearchSettings
from mcpen.model.subproblem import LOWEST_MAL, ceilings_of
from mcpen.query.answer import Answer
from mcpen.query.language.binding import BoundQuery
from mcpen.query.language.syntax import Compromise
from mcpen.query.proof.claims import conditions_of
from mcpen.query.required import run_bounds
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope
from mcpen.query.unfinished import check_has_plans
from mcpen.render.proofs import guarantee_line, impossibility_line
from mcpen.render.runs import unsearched_lines
from mcpen.services.common.commands import command_on_run
from mcpen.services.common.today import other_chamber_notes
from mcpen.store.records import Run, RunStatus
from mcpen.support.text import fold, listed

_REQUIRE = "That counts plans outside the run's --require too, unless you repeat it after `where`."
_LATER_PROOF = (
    "The run's own `proven` stays false, as that goes only by a bound which ignores borders."
)
_OLD_PROOF = (
    "The run's own `proven` is from mcpen 0.1, whose bound could rest on a solver's tolerance. "
    "Answers count only bounds in whole numbers."
)
_UNEQUAL_COMPROMISE = "Its votes are less equal than today's. Add `where MAL < current`."


def noted_answer(runner: QueryRunner, searched: bool = False, hint: str | None = None) -> Answer:
    """Answer a query, and say first how good the answer is known to be.

    Where it is not proven, the notes give the command that searches, or else `hint`.
    """
    with explaining_no_answer(runner, hint):
        answer = runner.answer
    query = runner.query
    answer = replace(answer, notes=[*answer.notes, *_today_notes(runner)])
    if not query.goals:
        return replace(answer, notes=[*answer.notes, *listing_notes(query.scope.run, searched)])
    lines = [guarantee_line(answer.guarantee, query.scope, bool(query.filters or query.holds))]
    if not answer.proven or (answer.guarantee and answer.guarantee.unproven_goal):
        lines.append(hint or search_hint(runner))
        lines += [_REQUIRE] if answer.bound and not _repeats_require(query) else []
        lines += [] if searched else _unsought_notes(query)
        lines += unsearched_lines(query.scope.run)
    lines += [*_run_notes(query, answer), *_compromise_notes(query, answer)]
    return replace(answer, notes=[*lines, *answer.notes])


def _today_notes(runner: QueryRunner) -> list[str]:
    """Warn if the query leans on today's plan, and that is of another chamber."""
    database, run = runner.query.scope.database, runner.query.scope.run
    counts_moves = MOVED in runner.query.criteria and not run.solve_settings.reference
    is_named = CURRENT in re.findall(r"\w+", fold(runner.text))
    return other_chamber_notes(database, run) if counts_moves or is_named else []


def _run_notes(query: BoundQuery, answer: Answer) -> list[str]:
    """Explain why the nation's lowest MAL is proven and the run's own is not, or the reverse."""
    run, guarantee = query.scope.run, answer.guarantee
    is_alike = not (query.scope.archive or query.filters or query.holds)
    if not (is_alike and guarantee and guarantee.goal == LOWEST_MAL) or run.proven == answer.proven:
        return []
    if run.status == RunStatus.RUNNING:  # It has not judged its own plans yet.
        return []
    return [_OLD_PROOF if run.proven else _LATER_PROOF]


def _compromise_notes(query: BoundQuery, answer: Answer) -> list[str]:
    """Warn of a compromise whose votes are less equal than today's."""
    scope = query.scope
    if not isinstance(query.goals[0], Compromise):
        return []
    today = scope.database.references(scope.run, scope.region).get(CURRENT)
    is_worse = today and answer.plans[0].scores[MAL.column] > today.scores[MAL.column]
    return [_UNEQUAL_COMPROMISE] if is_worse else []


def _repeats_require(query: BoundQuery) -> bool:
    """Tell whether the query's tests ask all that the run's `--require` did, if anything."""
    scope = query.scope
    required = run_bounds(scope.database, scope.run)
    bounds = (b for region in required if scope.region in (None, region) for b in required[region])
    return conditions_of(query).implies(Conditions(ceilings_of(bounds, scope.run.nation)))


def _unsought_notes(query: BoundQuery) -> list[str]:
    """Name the query's criteria that its run did not optimise, if there are any."""
    names = [c.name for c in query.criteria if c not in query.scope.run.criteria]
    note = f"The run's --criteria left out {listed(names)}, so a search may do better."
    return [note] if names else []


def listing_notes(run: Run, searched: bool) -> list[str]:
    """Say that a query with no goal gives only stored plans."""
    stored_only = "These are the stored plans that pass; other legal plans may too."
    return [] if searched else [stored_only, *unsearched_lines(run)]


@contextmanager
def explaining_no_answer(runner: QueryRunner, hint: str | None = None) -> Iterator[None]:
    """If no stored plan passes, say whether a legal one might."""
    try:
        yield
    except NoAnswerError as error:
        check_has_plans(runner.query.scope.database, runner.query.scope.run)
        if not runner.text.strip():  # With no query, there is nothing to search for.
            raise
        if runner.is_impossible():
            line = impossibility_line(runner.query.scope)
        else:
            hint = hint or search_hint(runner)
            line = f"A legal plan that is not stored may pass. {hint}"
            line = "\n".join([line, *unsearched_lines(runner.query.scope.run)])
        raise NoAnswerError(error.cause, f"{error.advice}\n{line}".strip()) from None


def search_hint(runner: QueryRunner, last: SearchSettings | None = None) -> str:
    """Give the command that searches, for longer than any search that has just ended."""
    flags = ["--search", *(last.longer() if last else ())]
    command = query_command(runner.query.scope, runner.text, flags)
    return f"To search {'for longer' if last else 'beyond the stored plans'}: {command}"


def query_command(scope: Scope, text: str, flags: Sequence[str] = ()) -> str:
    """Write the command that asks a query of a scope."""
    region = ["--region", str(scope.archive)] if scope.archive else []
    words = ["query", " ".join(text.split()), *region, *flags]
    return command_on_run(scope.database, scope.run, words)
