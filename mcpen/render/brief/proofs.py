"""How a plan was chosen, and what is and is not proven of it."""

from collections.abc import Iterator

from mcpen.analysis.brief.contents import Brief
from mcpen.analysis.brief.standing import ChoosingQuery, CriterionStanding
from mcpen.model.criteria import Criterion
from mcpen.model.proofs import Guarantee
from mcpen.model.reference import CURRENT
from mcpen.model.subproblem import Objective
from mcpen.query.language.binding import BoundGoal, BoundQuery, Filter, Nearest
from mcpen.query.language.syntax import Extreme, Hold
from mcpen.render.brief.figures import ValueWriter, criterion_phrase, criterion_title
from mcpen.render.brief.language import Language
from mcpen.render.table import TextTable
from mcpen.store.records import RunStatus
from mcpen.support.text import fold


def headline(say: Language, brief: Brief) -> str:
    """Sum up what is proven of a plan that keeps the rules."""
    proven = [criterion_phrase(say, s.criterion) for s in brief.standings if s.is_proven]
    choice = brief.chosen_by
    if proven:
        lines = [say("proof.best_on", criteria=say.listed(proven)), *scope_sentence(say, brief)]
    elif choice and choice.guarantee and choice.guarantee.proven:
        lines = [say("proof.best_for_query"), *scope_sentence(say, brief)]
    else:
        lines = [say("proof.nothing")]
    return " ".join([say("proof.legal"), *lines])


def scope_sentence(say: Language, brief: Brief) -> list[str]:
    """Say which plans a proof ranges over, where that is not all legal plans."""
    if brief.rivals and brief.rivals.archive and not brief.is_national:
        districts = say("count.districts", n=brief.stored.districts)
        seats = say("count.seats", n=brief.stored.seats)
        return [say("proof.regional", region=brief.regions[0], districts=districts, seats=seats)]
    return [say("proof.allocation")] if brief.run.solve_settings.allocation else []


def query_steps(say: Language, query: BoundQuery) -> list[str]:
    """Put a query's tests, holds and goals into words, in the order in which they apply."""
    steps = [step for test in query.filters for step in _test_steps(say, test)]
    steps += [_hold_step(say, hold) for hold in query.holds]
    for at, goal in enumerate(query.goals):
        steps.append(say("query.then" if at else "query.goal", goal=_goal_phrase(say, goal)))
    return steps


def query_verdict(say: Language, choice: ChoosingQuery) -> str:
    """Say how good an answer to its query the plan is known to be."""
    if not choice.query:
        return say("query.unanswerable")
    if not choice.query.goals:
        return say("query.no_goal")
    if not choice.is_answer:
        return say("query.not_first")
    if not choice.guarantee:
        return say("query.compromise_unproven")
    return " ".join(_guarantee_sentences(say, choice.query, choice.guarantee))


def standings_table(say: Language, brief: Brief) -> TextTable:
    """Tabulate the plan's values against the best that were found, and the proven bounds."""
    keys = "criterion", "plan", "best", "bound", "standing"
    rows = [_standing_cells(say, brief, standing) for standing in brief.standings]
    notes = [" ".join([say("proof.table_note"), *scope_sentence(say, brief)])]
    return TextTable(
        [say(f"column.{key}") for key in keys], "<>>><", rows, say("proof.table"), notes
    )


def limits(say: Language, brief: Brief) -> Iterator[str]:
    """Say what is not proven, and what limited the search."""
    run = brief.run
    if not brief.standings:
        yield say("limits.no_rivals")
    if run.status != RunStatus.FINISHED:
        yield say("limits.unfinished")
    if run.unsearched_units:
        yield say("limits.unsearched")
    if run.solve_settings.require:
        yield say("limits.require")
    yield from (say("limits.judgement"), say("limits.law"), say("limits.data"))


def _standing_cells(say: Language, brief: Brief, standing: CriterionStanding) -> list[str]:
    criterion, value, best, bound, is_best, is_proven = standing
    write = ValueWriter(say, criterion, [value, best, *([bound] if bound else [])])
    if bound == best:
        limit = write(best)
    elif bound:
        side = "lower" if criterion.sign > 0 else "upper"
        limit = say(f"proof.{side}_bound", value=write.bound(bound, criterion.sign > 0))
    else:
        limit = say("proof.no_bound")
    key = "proven" if is_proven else "best" if is_best else "beaten"
    verdict = say("standing.illegal" if brief.plan.breaches else f"standing.{key}")
    return [criterion_title(say, criterion), write(value), write(best), limit, verdict]


def _guarantee_sentences(say: Language, query: BoundQuery, guarantee: Guarantee) -> Iterator[str]:
    among = "_among" if query.filters or query.holds else ""
    if guarantee.proven:
        yield say(f"query.proven{among}", goal=_goal_phrase(say, query.goals[0]))
        if guarantee.unproven_goal:
            yield say("query.later_unproven")
        return
    yield say("query.best_found")
    if hold := guarantee.unproven_hold:
        yield say("query.hold_unproven", criterion=criterion_phrase(say, hold))
    if guarantee.bound:
        claim = _bound_phrase(say, guarantee.goal, guarantee.value, guarantee.bound)
        yield say(f"query.bounded{among}", claim=claim)


def _bound_phrase(say: Language, goal: Objective, value: float, bound: float) -> str:
    if goal.baseline:
        return say(f"query.moves_under_{goal.baseline.by}", n=round(bound))
    limit = ValueWriter(say, goal.criterion, [value, bound]).bound(bound, goal.sign > 0)
    key = "query.under" if goal.sign > 0 else "query.over"
    return say(key, criterion=criterion_phrase(say, goal.criterion), value=limit)


def _test_steps(say: Language, test: Filter) -> Iterator[str]:
    if test.beat_one:
        names = say.listed(criterion_phrase(say, bound.criterion) for bound in test.bounds)
        yield say("query.dominates", criteria=names)
        return
    for criterion, sign, limit, strict in test.bounds:
        key = f"query.{'below' if sign > 0 else 'above'}{'' if strict else '_or_equal'}"
        yield say(
            key, criterion=criterion_phrase(say, criterion), value=_limit(say, criterion, limit)
        )
    if test.units:
        names = say.listed(unit.name for unit in test.units)
        yield say("query.together" if test.together else "query.apart", units=names)
    if test.parts:
        yield say("query.includes", regions=say.listed(str(part.region) for part in test.parts))


def _limit(say: Language, criterion: Criterion, limit: float) -> str:
    return ValueWriter(say, criterion, [limit]).exactly(limit)


def _hold_step(say: Language, hold: Hold) -> str:
    name = criterion_phrase(say, hold.criterion)
    if not hold.slack:
        return say("query.hold", criterion=name)
    decimals = max(0, -int(hold.slack.as_tuple().exponent))
    return say("query.hold_near", criterion=name, slack=say.percent(float(hold.slack), decimals))


def _goal_phrase(say: Language, goal: BoundGoal) -> str:
    if isinstance(goal, Extreme):
        key = "query.lowest" if goal.sign > 0 else "query.highest"
        return say(key, criterion=criterion_phrase(say, goal.criterion))
    if isinstance(goal, Nearest):
        is_today = fold(goal.name) == CURRENT
        plan = say("query.from_today") if is_today else say("query.from_plan", name=goal.name)
        return say(f"query.closest_{goal.by}", plan=plan)
    return say("query.compromise")
