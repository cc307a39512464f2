"""The bounds on `splits` that a run stores, so that queries have them without a search."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from mcpen.model.criteria import DEVIATION, SPLITS
from mcpen.model.outcome import SolveInput
from mcpen.model.proofs import Conditions, ProofMethod, ProvenBound
from mcpen.model.rules import RegionKey
from mcpen.model.settings import Settings
from mcpen.model.subproblem import Ceilings, Objective
from mcpen.solver.budget import Budget
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.work import STEPS_PER_SECOND, Allowance
from mcpen.solver.tradeoffs.ties import required_ceilings

_SECONDS, _MAX_SECONDS, _TIME_SHARE = 1, 10, 0.05
"""The work at effort 1 and at any effort, in seconds of a typical core; and of a time limit."""
_REQUIRED_SHARE, _DEVIATION_SHARE = 0.8, 0.25
"""Of the work that is left, for the bound under `--require` and for each of the others."""
_ROUND_DEVIATIONS = (5.0, 10.0, 3.0, 2.0, 1.0, 4.0, 20.0, 0.5)
_FINEST = 0.01
"""In percentage points: how closely the deviations are found at which the bound steps up."""
_FEWEST_SPLITS, _LOWEST_DEVIATION = Objective.best(SPLITS), Objective.best(DEVIATION)


def split_bounds(
    solve_input: SolveInput,
    settings: Settings,
    keys: Sequence[RegionKey],
    budget: Budget,
    pulse: Callable[[], None],
) -> list[ProvenBound]:
    """Bound each quota's splits, if they are a criterion: under `--require`, and by deviation."""
    if SPLITS not in settings.goals:
        return []
    seconds = min(_SECONDS * budget.scale, _MAX_SECONDS)
    deadline = time.monotonic() + _TIME_SHARE * budget.seconds_left
    work, bounds = Allowance(seconds * STEPS_PER_SECOND, deadline, pulse), []
    for done, key in enumerate(keys):
        floors = RegionFloors(solve_input.instance, settings.rules, key[0])
        required = required_ceilings(solve_input, settings, key[0])
        on_gaps = {o: most for o, most in required.items() if o.criterion.depends_on_seats}
        bounds += _quota_bounds(floors, key, on_gaps, work.part(1 / (len(keys) - done)))
    return bounds


def _quota_bounds(
    floors: RegionFloors, key: RegionKey, required: Ceilings, work: Allowance
) -> list[ProvenBound]:
    """List the bounds that say more than the quick one, which every query has."""
    if not work.left:
        return []
    quick = partial(floors.quick, key[1], _FEWEST_SPLITS)
    thorough = partial(floors.thorough, key[1], _FEWEST_SPLITS)
    found = [(required, thorough(required, work.part(_REQUIRED_SHARE)))] if required else []
    by_deviation: dict[float, float] = {}
    for deviation in _deviations(by_deviation):
        if not work.left:
            break
        ceilings = {_LOWEST_DEVIATION: deviation}
        by_deviation[deviation] = thorough(ceilings, work.part(_DEVIATION_SHARE))
        work.spend(STEPS_PER_SECOND / 2_000)  # Even a bound that is found at once takes time.
    highest = -math.inf
    for deviation, ticks in sorted(by_deviation.items(), reverse=True):
        if ticks > highest:
            found.append(({_LOWEST_DEVIATION: deviation}, highest := ticks))
    return [
        ProvenBound(*key, _FEWEST_SPLITS, Conditions(ceilings), ticks, ProofMethod.RELAXATION)
        for ceilings, ticks in found
        if ticks > quick(ceilings)
    ]


def _deviations(bounds: dict[float, float]) -> Iterator[float]:
    """Yield round figures, then halve the widest gap over which `bounds`, as it fills, steps up."""
    yield from _ROUND_DEVIATIONS
    while steps := [
        (tight, loose)
        for tight, loose in pairwise(sorted(bounds))
        if bounds[tight] > bounds[loose] and loose - tight > 1.5 * _FINEST
    ]:
        tight, loose = max(steps, key=lambda step: step[1] - step[0])
        yield round((tight + loose) / 2, 2)
