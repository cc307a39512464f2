"""A check that no stored plan refutes a stored bound."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model.proofs import ProvenBound
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Objective
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, Run, StoredPlan

_LEGAL_KINDS = (PlanKind.ARCHIVE, PlanKind.FOUND, PlanKind.NATIONAL)

Place = tuple[str | None, RegionQuota]


class Refutation(NamedTuple):
    """A stored plan that meets a bound's conditions and beats it."""

    bound: ProvenBound
    plan: StoredPlan


def refuted_bounds(
    database: Database, run: Run, plans: Sequence[StoredPlan]
) -> Iterator[Refutation]:
    """Set each bound against the run's plans. This does not prove the bound again.

    Bounds that turn on pairs, included plans or `closest` are left out: scores cannot tell.
    """
    by_place: dict[Place, list[StoredPlan]] = defaultdict(list)
    for plan in plans:
        if plan.kind in _LEGAL_KINDS:
            by_place[plan.region, plan.quota].append(plan)

    @cache
    def ticks(place: Place, objective: Objective) -> NDArray[np.float64]:
        column = objective.criterion.column
        return objective.tick_array([plan.scores[column] for plan in by_place[place]], run.nation)

    for bound in database.proven_bounds(run):
        conditions, place = bound.conditions, (bound.region, bound.quota)
        has_baseline = any(objective.baseline for objective in (bound.goal, *conditions.ceilings))
        if conditions.pairs or conditions.parts or has_baseline:
            continue
        refutes = ticks(place, bound.goal) < bound.ticks
        for objective, most in conditions.ceilings.items():
            refutes &= ticks(place, objective) <= most
        if refutes.any():
            yield Refutation(bound, by_place[place][int(refutes.argmax())])
