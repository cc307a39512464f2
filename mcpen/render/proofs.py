"""How good an answer is known to be, in one line."""

import math

from mcpen.model.criteria import MOVED
from mcpen.model.proofs import Guarantee
from mcpen.query.scope import Scope
from mcpen.render.values import format_bound, format_count, format_percent, unit_suffix

_MOVING = {"population": "people", "units": "units", "area": "m²"}


def guarantee_line(guarantee: Guarantee | None, scope: Scope, has_conditions: bool) -> str:
    """Say whether an answer is proven optimal, within some percent of the best, or best found."""
    if guarantee is None:
        return "Best found: `compromise` only compares stored plans, so nothing is proven."
    plans = _legal_plans(scope) + (" that meets the query's conditions" if has_conditions else "")
    if goal := guarantee.unproven_goal:
        later = "`closest`" if goal.baseline else goal.criterion.name
        line = f"Proven on the first goal, but only best found on {later}"
        return f"{line}: no {plans} {_beats(guarantee, None)}."
    if guarantee.proven:
        return f"Proven optimal: no {plans} {_beats(guarantee, None)}."
    value, bound = guarantee.value, guarantee.bound
    if hold := guarantee.unproven_hold:
        line = f"Best found: the {hold.name} after `given` is not proven to be the best possible."
        return f"{line} No {plans} {_beats(guarantee, bound)}." if bound else line
    if not bound:
        return "Best found, not proven optimal."
    percent = math.ceil(1000 * abs(value - bound) / abs(bound)) / 10
    if percent >= 100:
        return f"Best found, not proven optimal. No {plans} {_beats(guarantee, bound)}."
    within = f"within {format_percent(percent, 1)} of the best possible"
    return f"Best found, {within}: no {plans} {_beats(guarantee, bound)}."


def impossibility_line(scope: Scope) -> str:
    return f"It is proven that no {_legal_plans(scope)} passes all the tests."


def _legal_plans(scope: Scope) -> str:
    if not scope.is_whole_map:
        return f"legal plan of {scope.archive}"
    return (
        "legal plan with the run's allocation"
        if scope.run.solve_settings.allocation
        else "legal plan"
    )


def _beats(guarantee: Guarantee, bound: float | None) -> str:
    """Say what a plan would do that beats a bound, or else the answer itself."""
    criterion, sign, baseline = guarantee.goal
    if baseline or (criterion == MOVED and sign > 0):
        amount = "" if bound is None else f" than {format_count(round(bound))}"
        return f"moves fewer{amount} {_MOVING[baseline.by if baseline else 'population']}"
    if bound is None:
        return f"has a {'lower' if sign > 0 else 'higher'} {criterion.name}"
    side = "under" if sign > 0 else "over"
    value = format_bound(criterion, bound, is_lower=sign > 0) + unit_suffix(criterion)
    return f"has {criterion.name} {side} {value}"
