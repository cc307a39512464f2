"""The entry to set partitioning: a region's optimum on one objective, or its front on several."""

import math
from collections.abc import Iterator, Sequence

from mcpen.model.criteria import DEVIATION, DEVIATION_RANGE, MAL, MAL_MAX, MOVED
from mcpen.model.plan import Plan
from mcpen.model.subproblem import Objective, Subproblem
from mcpen.solver.exact.columns import list_columns
from mcpen.solver.exact.costs import is_supported
from mcpen.solver.exact.covers import Covers, search_covers
from mcpen.solver.exact.partitioning import Optimum, guiding_duals, minimise
from mcpen.solver.exact.work import Allowance, OutOfWorkError

_LISTING_SHARE = 0.5
_RISES = (0, 1 / 256, 1 / 64, 1 / 16, 1 / 4)
_FEW_UNITS = 14
"""So few are listed at once under any ceiling."""


def optimise(subproblem: Subproblem, goal: Objective, work: Allowance) -> Optimum:
    """Find and prove the best plan within the ceilings, or bound it as far as the work allows.

    A ceiling that set partitioning cannot express is ignored, so the bound holds, but the plan
    may break that ceiling.
    """
    bound = -math.inf
    for ceiling in _listing_ceilings(subproblem, goal) if is_supported(goal) else ():
        try:
            narrowed = subproblem.within({goal: ceiling})
            columns = list_columns(narrowed, [goal], work.part(_LISTING_SHARE))
        except OutOfWorkError:
            break
        found = minimise(columns, goal, work)
        bound = max(bound, min(found.bound, goal.just_above(ceiling)))
        if found.bound < math.inf:
            return Optimum(bound, found.plan and _seated(subproblem, [goal], found.plan))
    return Optimum(math.inf if bound > subproblem.ceilings.get(goal, math.inf) else bound)


def pareto_front(
    subproblem: Subproblem, goals: Sequence[Objective], work: Allowance, max_columns: float
) -> Covers:
    """List a plan for each point of the goals' Pareto front within the ceilings.

    Raises OutOfWorkError if the possible districts cannot be listed, or are over `max_columns`.
    """
    if not all(map(is_supported, goals)):
        raise OutOfWorkError
    columns = list_columns(subproblem, goals, work.part(_LISTING_SHARE), max_columns)
    found = search_covers(columns, guiding_duals(columns, work), goals, work)
    return found._replace(plans=[_seated(subproblem, goals, plan) for plan in found.plans])


def _listing_ceilings(subproblem: Subproblem, goal: Objective) -> Iterator[float]:
    """Yield rising ceilings on a goal that narrows the listing, and lastly the subproblem's own."""
    highest, quota, gap = subproblem.ceilings.get(goal, math.inf), subproblem.quota, subproblem.gap
    seat, people = subproblem.nation.people, sum(map(goal.weight, subproblem.units))
    ranges = {
        MAL: (abs(gap), 2 * seat),
        MAL_MAX: (abs(gap) / quota.districts, seat),
        DEVIATION: (100 * abs(gap) / (quota.seats * seat), 25),
        DEVIATION_RANGE: (0, 50),
        MOVED: (0, people / quota.districts),
    }
    if goal.criterion in ranges and not goal.is_reversed and len(subproblem.units) > _FEW_UNITS:
        lowest, typical = ranges[goal.criterion]
        steps = (lowest + typical * rise for rise in _RISES)
        whole = map(math.ceil, steps) if goal.criterion.whole else steps
        yield from (step for step in dict.fromkeys(whole) if step < highest)
    yield highest


def _seated(subproblem: Subproblem, goals: Sequence[Objective], plan: Plan) -> Plan:
    """Give out the plan's seats by the seat rule, unless its own serve an objective better."""
    by_rule = subproblem.by_seat_rule(plan)
    at_stake = [o for o in (*goals, *subproblem.ceilings) if o.needs_other_seats]
    if not plan.seats or not at_stake or by_rule == plan:
        return by_rule
    limits = {**subproblem.ceilings, **{goal: subproblem.measure(plan, goal) for goal in goals}}
    no_worse = all(subproblem.measure(by_rule, o) <= limits[o] for o in at_stake)
    return by_rule if no_worse else plan
