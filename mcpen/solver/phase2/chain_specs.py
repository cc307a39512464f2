"""What each chain of the multilevel search minimises, drawn at random to cover the front."""

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Problem
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.windows import BALANCE_CRITERIA
from mcpen.solver.region import log_uniform

LOCAL_CRITERIA = (arrays.CUT_EDGES, arrays.SPLITS, arrays.MOVED)
"""Those that the multilevel search weighs, in the order of `Weights`."""

_FIRST_DEVIATION, _HIGH_DEVIATION = 0.5, 10
"""In percent over the region's own: for the first plan, and the most that a chain draws."""
_TIGHTER = 0.3, 1  # times the best balance known
_MIXED_WEIGHT, _TIE_WEIGHT, _SPLIT_WEIGHT = (0.02, 1), 0.002, 50

# The fraction of the chains that...
_AT_REQUIRED = 0.7  # use all the room that --require leaves
_TIGHTEST = 0.3  # of the others, try to beat the best balance known
_SINGLE_GOAL = 0.6  # weigh one criterion alone


def first_ceilings(problem: Problem) -> Floats:
    """Give the ceilings for a search's first plan: those required, or else a small deviation."""
    ceilings = problem.criteria["ceiling"].copy()
    if not _is_balance_required(problem):
        ceilings[arrays.DEVIATION] = _even_ticks(problem, arrays.DEVIATION)[0] + _FIRST_DEVIATION
    return ceilings


def draw_ceilings(problem: Problem, best: Floats, random: np.random.Generator) -> Floats:
    """Draw a ceiling on a goal of balance: from the required one down to under the `best` known."""
    ceilings, goals = problem.criteria["ceiling"].copy(), balance_goals(problem)
    if not goals or (_is_balance_required(problem) and random.random() < _AT_REQUIRED):
        return ceilings
    goal = goals[random.integers(len(goals))]
    even, per_percent = _even_ticks(problem, goal)
    least = max(best[goal] - even, 1e-9 * per_percent)
    most = ceilings[goal] - even if ceilings[goal] < np.inf else _HIGH_DEVIATION * per_percent
    if random.random() < _TIGHTEST or most <= least:
        room = least * log_uniform(_TIGHTER, random)
    else:
        room = log_uniform((max(least, most / 100), most), random)
    ceilings[goal] = min(ceilings[goal], even + room)
    if goal in (arrays.DEVIATION_HIGH, arrays.DEVIATION_LOW):  # Either end alone is no balance.
        ceilings[arrays.DEVIATION_RANGE] = min(ceilings[arrays.DEVIATION_RANGE], 2 * room)
    return ceilings


def draw_weights(problem: Problem, random: np.random.Generator) -> Weights:
    """Draw the weights of the criteria that count. Cut edges always do, if only in a tie."""
    wanted = problem.criteria["wanted"][list(LOCAL_CRITERIA)]
    if not wanted.any():
        return Weights(cut_edges=1.0)
    if random.random() < _SINGLE_GOAL:
        shares = np.full(len(wanted), _TIE_WEIGHT)
        shares[random.choice(np.flatnonzero(wanted))] = 1
    else:
        shares = np.array([log_uniform(_MIXED_WEIGHT, random) for _ in wanted])
    cut_edges, splits, moved = np.where(wanted, shares, 0).tolist()
    people = 1 + float(np.median(problem.units["people"]))
    return Weights(max(cut_edges, _TIE_WEIGHT), _SPLIT_WEIGHT * splits, moved / people)


def balance_goals(problem: Problem) -> list[int]:
    """List the goals that measure balance."""
    return [goal for goal in problem.goals.tolist() if goal in BALANCE_CRITERIA]


def _is_balance_required(problem: Problem) -> bool:
    return bool(np.isfinite(problem.criteria["ceiling"][list(BALANCE_CRITERIA)]).any())


def _even_ticks(problem: Problem, goal: int) -> tuple[float, float]:
    """Give a goal's ticks where all districts are alike, and what 1% of deviation adds to them."""
    due = problem.seats * problem.nation_people
    gap = int(problem.units["people"].sum()) * problem.nation_seats - due
    return {
        arrays.MAL: (abs(gap), due / 100),
        arrays.MAL_MAX: (abs(gap) / problem.districts, due / 100 / problem.districts),
        arrays.DEVIATION: (100 * abs(gap) / due, 1.0),
        arrays.DEVIATION_RANGE: (0.0, 2.0),
        arrays.DEVIATION_HIGH: (100 * gap / due, 1.0),
        arrays.DEVIATION_LOW: (-100 * gap / due, 1.0),
    }[goal]
