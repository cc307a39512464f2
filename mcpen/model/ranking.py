"""The tie-break: how plans that are equal on a query's goals are put in order.

They go by the criteria of `TIE_BREAK` in turn, and last by fingerprint, which no two share.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Protocol, TypeVar

from mcpen.model.criteria import PAPER_CRITERIA, Criterion, scored

TIE_BREAK: tuple[Criterion, ...] = PAPER_CRITERIA


def tie_break(available: Collection[Criterion]) -> list[Criterion]:
    """List the criteria that break ties, of those that plans have values for."""
    return [criterion for criterion in TIE_BREAK if criterion in available]


class Rankable(Protocol):
    """A plan with the figures that rank it."""

    @property
    def scores(self) -> Mapping[str, float]: ...

    @property
    def fingerprint(self) -> str: ...


RankableT = TypeVar("RankableT", bound=Rankable)


def best_plan(plans: Sequence[RankableT], *goals: Criterion) -> RankableT:
    """Find the plan that is best on each goal in turn, and then on the tie-break."""
    for criterion in (*goals, *tie_break(scored(plans[0].scores))):
        plans = leaders(plans, criterion)
    return min(plans, key=lambda plan: plan.fingerprint)


def leaders(plans: Sequence[RankableT], criterion: Criterion) -> list[RankableT]:
    """List the plans that tie at the best value of a criterion."""
    sign, column = criterion.sign, criterion.column
    best = sign * min(sign * plan.scores[column] for plan in plans)
    return [plan for plan in plans if plan.scores[column] == best]
