"""The national plans that every run stores."""

import math
from collections.abc import Iterable
from contextlib import suppress

from mcpen.errors import TooHardError
from mcpen.model.bounds import Bound
from mcpen.model.criteria import MAL, MOVED, Criterion, D, G, T
from mcpen.model.fronts import spread_along
from mcpen.model.ranking import tie_break
from mcpen.model.tradeoffs import traded_criteria
from mcpen.query.national.front import corners, front
from mcpen.query.national.keys import Key
from mcpen.query.national.measures import Ints, Measure
from mcpen.query.national.pool import Pool
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan

_CURVE_SIZE, _MIN_CURVE_SIZE, _CURVE_DISTRICTS = 200, 12, 12_000
"""The plans on a curve: fewer where they would have more districts than that in all."""
_MAX_REGIONS = 30
"""With more regions, a whole front has too many points to find. Its hull's corners stand in."""


def keep_highlights(database: Database, run: Run, with_curves: bool) -> list[StoredPlan]:
    """Store a run's best national plans, if it has any, and list them.

    Only a finished run should store curves, as their parts would outlive a later search.
    """
    pool = Pool(database, run)
    if not pool.is_complete:
        return []
    return pool.keep(bests(pool) + (curves(pool) if with_curves else []))


def lowest_mal(plans: Iterable[StoredPlan]) -> float | None:
    """Give the lowest MAL of these plans; None if there are none."""
    return min((plan.scores[MAL.column] for plan in plans), default=None)


def bests(pool: Pool) -> list[Ints]:
    """Find the best plan on MAL, and on each of the run's criteria."""
    return [
        pool.best([pool.space], [Key.plain(pool.directed(criterion))])[0]
        for criterion in dict.fromkeys([MAL, *pool.run.criteria])
    ]


def curves(pool: Pool) -> list[Ints]:
    """Find plans along the trade-offs of MAL with D, G, T and moved, where the run sought those."""
    run = pool.run
    sought = {*run.criteria, *traded_criteria(run.solve_settings, run.scored)}
    others = [criterion for criterion in (D, G, T, MOVED) if criterion in sought]
    return [combination for other in others for combination in curve(pool, other)]


def curve(pool: Pool, other: Criterion, highest_mal: float = math.inf) -> Ints:
    """Find up to 200 well spread plans on the front of MAL and a criterion that adds up."""
    directed = map(pool.directed, dict.fromkeys([MAL, other, *tie_break(pool.run.scored)]))
    sums = [measure for measure in directed if isinstance(measure, Measure) and measure.additive]
    sums.append(pool.unevenness)
    ceiling = Bound(MAL, 1, highest_mal).highest_ticks(pool.run.nation)
    size = min(_CURVE_SIZE, max(_MIN_CURVE_SIZE, _CURVE_DISTRICTS // pool.run.districts))
    if pool.space.regions <= _MAX_REGIONS:
        with suppress(TooHardError):
            found = front(pool.space, sums, ceiling)
            return found[spread_along(sums[0].of(found), sums[1].of(found), size)]
    found = corners(pool.space, sums, size)
    return found[sums[0].of(found) <= ceiling]
