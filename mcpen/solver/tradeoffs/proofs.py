"""What the search of the trade-offs has proven."""

import math
from collections.abc import Iterator

from mcpen.model.proofs import Conditions, Proof, ProvenFront
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import LOWEST_MAL, Objective
from mcpen.solver.tradeoffs.search import TradeOffs
from mcpen.solver.tradeoffs.ties import required_ceilings


def proofs_of(tradeoffs: TradeOffs) -> Iterator[Proof]:
    """Yield the bounds from breaking ties, and the fronts that come from every partition.

    Enumeration gives out seats by the seat rule, so it proves nothing where others could do better.
    """
    yield from tradeoffs.bounds
    scope = tradeoffs.scope
    goals = [Objective.best(criterion) for criterion in scope.goals[1:]]
    for (region, districts), fronts in tradeoffs.fronts.items():
        required = Conditions(required_ceilings(scope.solve_input, scope.settings, region))
        is_whole = districts > 1 and tradeoffs.is_complete((region, districts))
        if not is_whole or any(objective.needs_other_seats for objective in required.ceilings):
            continue
        for total, seats in enumerate(fronts.family.seats):
            room = max(fronts.family.rooms[total], fronts.lowest_mal(total))
            within = required.within({LOWEST_MAL: math.floor(room)} if room < math.inf else {})
            for goal in goals:
                if not goal.needs_other_seats:
                    quota = RegionQuota(districts, seats)
                    yield ProvenFront(region, quota, (LOWEST_MAL, goal), within)
