"""The best plans of an archive or of the nation, and what each gains or gives up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mcpen.model.criteria import MAL, Criterion, D
from mcpen.model.ranking import SeatRank, best_plan, leaders
from mcpen.store.records import StoredArchive, StoredPlan


class Gain(NamedTuple):
    """The best plan on one criterion, against the current plan."""

    criterion: Criterion
    plan: StoredPlan
    current: StoredPlan | None

    @property
    def percent(self) -> float | None:
        """The gain in percent of the current value. Positive is better."""
        return _improvement(self.criterion, self.current, self.plan) if self.current else None


class ConstrainedBest(NamedTuple):
    """The best plan on one criterion while another is held at its best."""

    criterion: Criterion
    held: Criterion
    plan: StoredPlan
    unconstrained: StoredPlan

    @property
    def percent(self) -> float | None:
        """What the hold costs, in percent of the best value without it."""
        change = _improvement(self.criterion, self.unconstrained, self.plan)
        return None if change is None else abs(change)


@dataclass(frozen=True)
class BestPlans:
    """The stored plans of one archive or of the nation, and the current plan of that place."""

    archive: StoredArchive | None
    """None for the nation."""
    plans: Sequence[StoredPlan] = field(repr=False)
    current: StoredPlan | None
    criteria: Sequence[Criterion]
    traded: Sequence[Criterion]
    """The criteria to trade against MAL."""
    seat_ranks: Mapping[str, SeatRank] = field(default_factory=dict, repr=False)

    def best(self, plans: Sequence[StoredPlan], *goals: Criterion) -> StoredPlan:
        """Find the best of these plans, as a query would."""
        return best_plan(plans, *goals, seats=self.seat_ranks)

    @property
    def region(self) -> str | None:
        """The archive's region; None for the nation."""
        return self.archive.region if self.archive else None

    @property
    def gains(self) -> list[Gain]:
        """The best plan on each criterion: the paper's Table 4."""
        return [Gain(goal, self.best(self.plans, goal), self.current) for goal in self.criteria]

    @property
    def compactness_extremes(self) -> tuple[StoredPlan, StoredPlan] | None:
        """The most and the least compact of the plans with the lowest MAL, if they differ."""
        tied = leaders(self.plans, MAL)
        if D.column not in tied[0].scores:
            return None
        widest = max(plan.scores[D.column] for plan in tied)
        loosest = [plan for plan in tied if plan.scores[D.column] == widest]
        return (self.best(tied, D), self.best(loosest)) if len(loosest) < len(tied) else None

    @property
    def trade_offs(self) -> list[ConstrainedBest]:
        """The best MAL given each traded criterion, and the reverse: the paper's Table 5."""
        pairs = [(MAL, other) for other in self.traded] + [(other, MAL) for other in self.traded]
        plans = self.plans
        return [
            ConstrainedBest(goal, held, self.best(plans, held, goal), self.best(plans, goal))
            for goal, held in pairs
        ]


def _improvement(criterion: Criterion, base: StoredPlan, plan: StoredPlan) -> float | None:
    """Measure a gain in percent of the base's value; None for a change from zero."""
    before, after = base.scores[criterion.column], plan.scores[criterion.column]
    if before == after:
        return 0.0
    return 100 * criterion.sign * (before - after) / before if before else None
