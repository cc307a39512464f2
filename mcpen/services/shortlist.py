"""Shortlisting a few plans that pass a query and differ most."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mcpen.errors import InputError
from mcpen.model.criteria import MAL, Criterion
from mcpen.model.reference import CURRENT
from mcpen.query.choice.shortlist import Shortlist, compared_criteria, find_shortlist
from mcpen.query.listing import Listing
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, find_scope
from mcpen.render.proofs import guarantee_line
from mcpen.render.runs import unsearched_lines
from mcpen.render.shortlist import shortlist_line
from mcpen.services.common.answers import explaining_no_answer
from mcpen.services.common.commands import command_on_run
from mcpen.services.common.lookup import SILENT
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, RunLike
from mcpen.support.progress import Observer

__all__ = ["Shortlist", "ShortlistResult", "shortlist_in", "shortlist_plans"]


@dataclass(frozen=True)
class ShortlistResult(Result):
    """A shortlist. Its rows are as those of a query, with `distance`."""

    shortlist: Shortlist
    criteria: Sequence[Criterion]
    """Those that its plans are set against each other on."""
    listing: Listing
    """The same plans, to be browsed."""
    plan_columns: Sequence[str]
    notes: Sequence[str]

    @property
    def command(self) -> str:
        """Write the command that gives the same shortlist."""
        scope, text = self.listing.scope, " ".join(self.listing.text.split())
        words = ["shortlist", *([text] if text else []), "-n", str(len(self.shortlist.plans))]
        words += ["--region", str(scope.archive)] if scope.archive else []
        return command_on_run(scope.database, scope.run, words)

    def as_rows(self) -> Rows:
        found = self.shortlist
        distances: Sequence[int | None] = found.distances or (None,)
        columns = zip(found.plans, distances, found.proven_by_plan(), strict=True)
        rows = [
            plan.as_row() | {"distance": distance, "proven": proven, "bound": found.bound}
            for plan, distance, proven in columns
        ]
        return Rows([*self.plan_columns, "distance", "proven", "bound"], rows)


def shortlist_plans(
    database: Database,
    text: str,
    count: int,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> ShortlistResult:
    """Choose plans that pass a query's tests and holds, and differ most. It may be empty."""
    scope = find_scope(database, run_id, region)
    observer.warn(scope.describe())
    return shortlist_in(scope, text, count)


def shortlist_in(scope: Scope, text: str, count: int) -> ShortlistResult:
    """Make a shortlist in a scope that has been found already."""
    if not isinstance(count, int) or count < 1:
        raise InputError(f"A shortlist cannot have {count!r} plans.", "Ask for 1 or more.")
    runner = QueryRunner(scope, text, may_be_empty=True)
    with explaining_no_answer(runner):
        found = find_shortlist(runner, count)
    notes = [shortlist_line(found, count), *_caveats(runner, found)]
    plans = {plan.plan_id or -rank: plan for rank, plan in enumerate(found.plans, 1)}
    answers = list(plans)[:1] if runner.query.goals else []
    listing = Listing(
        scope, list(plans), text.strip(), answers, (), notes, runner.query.criteria, _plans=plans
    )
    return ShortlistResult(
        replace(found, notes=notes),
        compared_criteria(runner.query),
        listing,
        scope.database.columns("v_plans"),
        notes,
    )


def _caveats(runner: QueryRunner, found: Shortlist) -> list[str]:
    query, scope, notes = runner.query, runner.query.scope, []
    if query.goals:
        guarantee = guarantee_line(found.guarantee, scope, bool(query.filters or query.holds))
        notes.append(f"The first is the query's answer. {guarantee}")
    if query.goals and not runner.top and len(found.plans) > 1:
        notes.append("The others ignore the goal. With `top N`, they come from the best N.")
    today = scope.database.references(scope.run, scope.region).get(CURRENT)
    if today and any(plan.scores[MAL.column] > today.scores[MAL.column] for plan in found.plans):
        notes.append("In some, votes are less equal than today. Add `where MAL < current`.")
    elif not today and len(found.plans) > 1 and not _limits_inequality(runner):
        notes.append("The query sets no limit on unequal votes. Add one, as in `where MAL <= 1`.")
    if any(plan.plan_id == UNSTORED for plan in found.plans):
        notes.append("The database is read-only, so new national plans have no id.")
    return [*notes, *unsearched_lines(scope.run)]


def _limits_inequality(runner: QueryRunner) -> bool:
    """Tell whether the query narrows the plans by a measure of equal votes."""
    query = runner.query if runner.top else replace(runner.query, goals=())
    return any(c.depends_on_seats and c.sign > 0 for c in query.criteria)
