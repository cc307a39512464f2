"""How many people must change district to reach each MAL, from none to the optimum."""

from collections.abc import Sequence

from mcpen.model.criteria import MAL, MOVED
from mcpen.model.reference import SEATS_ONLY
from mcpen.model.tradeoffs import traded_criteria
from mcpen.store.database import Database
from mcpen.store.records import Run, RunStatus, StoredPlan


def moved_curve(database: Database, run: Run) -> list[StoredPlan]:
    """List the stored national plans on the front of MAL and `moved`, fewest moved first.

    It is empty unless the run has finished, has `seats_only`, and has searched for that front.
    """
    was_sought = run.status == RunStatus.FINISHED and MOVED in traded_criteria(
        run.solve_settings, run.scored
    )
    if not (was_sought and SEATS_ONLY in database.references(run)):
        return []
    curve: list[StoredPlan] = []
    for plan in sorted(database.national_plans(run), key=lambda p: (_moved(p), _mal(p), p.plan_id)):
        if not curve or _mal(plan) < _mal(curve[-1]):
            curve.append(plan)
    return curve


def milestones(curve: Sequence[StoredPlan], count: int) -> list[StoredPlan]:
    """Choose the plans that first reach even steps of MAL along a curve, with both its ends."""
    if len(curve) <= count:
        return list(curve)
    lowest, span = _mal(curve[-1]), _mal(curve[0]) - _mal(curve[-1])
    levels = (lowest + span * step / (count - 1) for step in reversed(range(count - 1)))
    reached = (next(plan for plan in curve if _mal(plan) <= level) for level in levels)
    return list(dict.fromkeys([curve[0], *reached]))


def _mal(plan: StoredPlan) -> float:
    return plan.scores[MAL.column]


def _moved(plan: StoredPlan) -> float:
    return plan.scores[MOVED.column]
