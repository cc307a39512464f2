"""The tie-break: how plans that are equal on a query's goals are put in order.

They go by the criteria of `TIE_BREAK` in turn, and last by fingerprint, which no two share.
National plans also go by their regions' seats: by inversions straight after MAL, and by unevenness
before the fingerprint (see `model.seat_order`).
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

from mcpen.model.criteria import MAL, PAPER_CRITERIA, Criterion, scored

TIE_BREAK: tuple[Criterion, ...] = PAPER_CRITERIA


def tie_break(available: Collection[Criterion]) -> list[Criterion]:
    """List the criteria that break ties, of those that plans have values for."""
    return [criterion for criterion in TIE_BREAK if criterion in available]


class SeatRank(NamedTuple):
    """How a national plan shares its seats among the regions. Less is better."""

    inversions: int = 0
    unevenness: int = 0


class Rankable(Protocol):
    """A plan with the figures that rank it."""

    @property
    def scores(self) -> Mapping[str, float]: ...

    @property
    def fingerprint(self) -> str: ...


RankableT = TypeVar("RankableT", bound=Rankable)


def best_plan(
    plans: Sequence[RankableT], *goals: Criterion, seats: Mapping[str, SeatRank] | None = None
) -> RankableT:
    """Find the plan that is best on each goal in turn, and then on the tie-break.

    `seats` has, by fingerprint, the ranks of the national plans that tie on MAL.
    """
    for criterion in (*goals, MAL):
        plans = leaders(plans, criterion)
    others = tie_break(scored(plans[0].scores))

    def place(plan: RankableT) -> tuple[int, list[float], int, str]:
        rank = (seats or {}).get(plan.fingerprint, SeatRank())
        values = [criterion.sign * plan.scores[criterion.column] for criterion in others]
        return rank.inversions, values, rank.unevenness, plan.fingerprint

    return min(plans, key=place)


def leaders(plans: Sequence[RankableT], criterion: Criterion) -> list[RankableT]:
    """List the plans that tie at the best value of a criterion."""
    sign, column = criterion.sign, criterion.column
    best = sign * min(sign * plan.scores[column] for plan in plans)
    return [plan for plan in plans if plan.scores[column] == best]
