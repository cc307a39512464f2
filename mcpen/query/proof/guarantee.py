"""How good an answer is known to be, among all legal plans."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from mcpen.errors import TooHardError
from mcpen.model.proofs import Guarantee
from mcpen.query.language.binding import BoundQuery
from mcpen.query.language.syntax import Extreme
from mcpen.query.proof.claims import Claim, claims_of, objectives_of
from mcpen.query.proof.relaxation import Relaxation
from mcpen.query.proof.stored_bounds import StoredBounds


def lower_bound(claim: Claim) -> float:
    """Bound a claim's goal without searching. The claim is proven if this reaches its best."""
    stored = StoredBounds(claim)
    ticks = stored.national_bound()
    if ticks >= claim.best:
        return claim.best
    try:
        lowest = Relaxation(claim, stored).lowest()
    except TooHardError:
        return ticks
    return min(claim.best, max(ticks, lowest.ticks)) if lowest else claim.best


def guarantee_of(query: BoundQuery, bests: Sequence[float]) -> Guarantee | None:
    """Judge an answer, given the best stored value of each hold and goal. None with no goal.

    If a hold is not proven, the true one is tighter, and those after it may be anything. So the
    bound then keeps that hold as it stands, and leaves out the later ones.
    """
    if not any(objectives_of(query.goals[:1])):
        return None
    claims, nation, unproven = claims_of(query, bests), query.scope.run.nation, None
    claim = claims[len(query.holds)]
    for held, following in pairwise(claims[: len(query.holds) + 1]):
        if lower_bound(held) < held.best:
            claim, unproven = replace(claim, conditions=following.conditions), held.goal.criterion
            break
    ticks = lower_bound(claim)
    bound = claim.goal.value(ticks, nation) if math.isfinite(ticks) else None
    later = claims[len(query.holds) + 1 :] if ticks == claim.best and not unproven else ()
    open_goal = next((then.goal for then in later if lower_bound(then) < then.best), None)
    return Guarantee(claim.goal, claim.goal.value(claim.best, nation), bound, unproven, open_goal)


def is_impossible(query: BoundQuery) -> bool:
    """Tell whether it is known that no legal plan passes the query's tests."""
    return lower_bound(claims_of(as_optimisation(query), [])[0]) == math.inf


def as_optimisation(query: BoundQuery) -> BoundQuery:
    """Put the run's first criterion in place of the goals, if there is nothing to optimise."""
    if any(objectives_of(query.goals)):
        return query
    first = query.scope.run.criteria[0]
    return replace(query, goals=(Extreme(first, first.sign),), count=1)
