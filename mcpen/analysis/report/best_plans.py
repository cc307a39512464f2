"""The best plans of an archive or of the nation, and what each gains or gives up."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mcpen.model.criteria import MAL, PAPER_CRITERIA, Criterion
from mcpen.store.records import StoredArchive, StoredPlan


class Gain(NamedTuple):
    """The best plan on one criterion, against the current plan."""

    criterion: Criterion
    plan: StoredPlan
    current: StoredPlan | None

    @property
    def percent(self) -> float | None:
        """Of the current value. Positive is better."""
        return improvement(self.criterion, self.current, self.plan) if self.current else None


class BestPlansTradeOff(NamedTuple):
    """The best plan on one criterion while another is held at its best."""

    criterion: Criterion
    held: Criterion
    plan: StoredPlan
    unheld: StoredPlan

    @property
    def percent(self) -> float | None:
        """What the hold costs, as a share of the best value without it."""
        change = improvement(self.criterion, self.unheld, self.plan)
        return None if change is None else abs(change)

    @property
    def query(self) -> str:
        direction = "min" if self.criterion.sign > 0 else "max"
        return f"{direction} {self.criterion.name} given {self.held.name.rstrip('*')}*"


@dataclass(frozen=True)
class BestPlans:
    """Plans that cover the same ground as each other, and as the current plan."""

    archive: StoredArchive | None
    """None for the nation."""
    plans: Sequence[StoredPlan] = field(repr=False)
    current: StoredPlan | None
    criteria: Sequence[Criterion]
    rivals: Sequence[Criterion]
    """The criteria to trade against MAL."""

    @property
    def region(self) -> str | None:
        return self.archive.region if self.archive else None

    @property
    def gains(self) -> list[Gain]:
        return [Gain(goal, best(self.plans, goal), self.current) for goal in self.criteria]

    @property
    def trade_offs(self) -> list[BestPlansTradeOff]:
        pairs = [(MAL, rival) for rival in self.rivals] + [(rival, MAL) for rival in self.rivals]
        return [
            BestPlansTradeOff(goal, held, best(self.plans, held, goal), best(self.plans, goal))
            for goal, held in pairs
        ]


def best(plans: Sequence[StoredPlan], *goals: Criterion) -> StoredPlan:
    """The best on each goal in turn. Ties fall as they do in a query."""
    for goal in (*goals, *PAPER_CRITERIA):
        plans = leaders(plans, goal)
    return min(plans, key=lambda plan: plan.fingerprint)


def leaders(plans: Sequence[StoredPlan], goal: Criterion) -> list[StoredPlan]:
    """The plans that tie at the best value."""
    value = goal.sign * min(goal.sign * plan.scores[goal.column] for plan in plans)
    return [plan for plan in plans if plan.scores[goal.column] == value]


def improvement(criterion: Criterion, base: StoredPlan, plan: StoredPlan) -> float | None:
    """In percent of the base's value; None for a change from zero."""
    before, after = base.scores[criterion.column], plan.scores[criterion.column]
    if before == after:
        return 0.0
    return 100 * criterion.sign * (before - after) / before if before else None
