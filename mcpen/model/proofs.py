"""What has been proven about all legal plans: bounds, and fronts that are stored whole."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from mcpen.model.criteria import Criterion
from mcpen.model.instance import Pair
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Ceilings, Objective, tightest


@dataclass(frozen=True)
class Conditions:
    """What plans must meet, beyond being legal."""

    ceilings: Ceilings = field(default_factory=dict, hash=False)
    pairs: frozenset[Pair] = frozenset()
    parts: frozenset[str] = frozenset()
    """The fingerprints of regional plans that a national one must include."""

    def within(self, ceilings: Ceilings) -> Conditions:
        """Add ceilings."""
        return replace(self, ceilings=tightest(self.ceilings, ceilings))

    def implies(self, other: Conditions) -> bool:
        """Tell whether every plan that meets these conditions is sure to meet the others."""
        tighter = all(self.ceilings.get(o, math.inf) <= most for o, most in other.ceilings.items())
        return tighter and self.pairs >= other.pairs and self.parts >= other.parts


class ProofMethod(StrEnum):
    """How a bound was reached."""

    SET_PARTITIONING = "set partitioning"
    RELAXATION = "relaxation"
    COMBINATION = "regional bounds"


@dataclass(frozen=True)
class ProvenBound:
    """No legal plan that meets the conditions has fewer ticks on the goal."""

    region: str | None
    """None for the nation, over every allocation that the run allows."""
    quota: RegionQuota
    goal: Objective
    conditions: Conditions
    ticks: float
    """Infinite if no legal plan meets the conditions."""
    method: ProofMethod


@dataclass(frozen=True)
class ProvenFront:
    """Each legal plan that meets the conditions is matched, on every goal, by a stored one."""

    region: str
    quota: RegionQuota
    goals: tuple[Objective, ...]
    conditions: Conditions


Proof = ProvenBound | ProvenFront


@dataclass(frozen=True)
class Guarantee:
    """The best stored value of a query's first goal, against a bound on all legal plans."""

    goal: Objective
    value: float
    bound: float | None
    """No legal plan that passes the query's tests and holds is better."""
    unproven_hold: Criterion | None = None
    """The first hold whose best stored value may not be the best of all legal plans."""
    unproven_goal: Objective | None = None
    """If the first goal is proven, the first of those after `then` that is not."""

    @property
    def proven(self) -> bool:
        return self.bound == self.value and not self.unproven_hold


def depend_on_seats(objectives: Iterable[Objective]) -> bool:
    """Tell whether any of the objectives changes with the seats that districts have."""
    return any(objective.criterion.depends_on_seats for objective in objectives)
