"""What a query gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mcpen.errors import NoAnswerError
from mcpen.model.criteria import scored
from mcpen.model.proofs import Guarantee
from mcpen.model.ranking import tie_break
from mcpen.query.language.binding import Filter
from mcpen.store.records import StoredPlan

_MAX_TIES_COUNTED = 999


class Step(NamedTuple):
    """A test or a hold of a query."""

    text: str
    left: int | None
    """How many plans were left after it; None if there are too many ways to count quickly."""


@dataclass(frozen=True)
class Answer:
    """The plans that answer a query, with what a reader should know about them."""

    plans: list[StoredPlan]
    """Best first. Never empty."""
    tied: int | None = None
    """How many stored plans equal the first on the goals; None with no goal, or if too many."""
    distances: list[int] | None = None
    """For `closest`: the people, units or square metres that each plan moves."""
    notes: list[str] = field(default_factory=list)
    guarantee: Guarantee | None = field(default=None, repr=False)
    """None with no goal, or with `compromise` as the first."""
    _combines_regions: bool = field(default=False, repr=False)
    """Whether several regions' shares of the seats break ties too, which `remarks` then says."""

    @property
    def proven(self) -> bool:
        """Whether no legal plan at all is better than the first on the first goal."""
        return bool(self.guarantee and self.guarantee.proven)

    @property
    def bound(self) -> float | None:
        """A value of the first goal that no legal plan can beat, if one is known."""
        return self.guarantee.bound if self.guarantee else None

    def proven_by_plan(self) -> list[bool]:
        """Tell for each plan whether no legal plan is better on the first goal."""
        if not (self.guarantee and self.proven):
            return [False] * len(self.plans)
        criterion, _, baseline = self.guarantee.goal
        values = (
            (self.distances or ()) if baseline else (p.scores[criterion.column] for p in self.plans)
        )
        return [value == self.bound for value in values]

    @property
    def remarks(self) -> list[str]:
        """List the notes, and how a tie was broken if a few plans had one."""
        # In the nation, each region's ties multiply to a number that tells nobody anything.
        if not self.tied or not 1 < self.tied <= _MAX_TIES_COUNTED:
            return self.notes
        goal = self.guarantee and self.guarantee.goal
        tied_on = goal.criterion.name if goal and not goal.baseline else None
        names = [criterion.name for criterion in tie_break(scored(self.plans[0].scores))]
        names[1:1] = ["the regions' seats"] if self._combines_regions else []
        *first, last = (name for name in names if name != tied_on)
        order = f"{', '.join(first)} and {last}"
        return [*self.notes, f"{self.tied} stored plans tie; {order} decide, in that order."]


def nothing_passes(test: Filter, earlier: bool, bests: Sequence[float]) -> NoAnswerError:
    """Make the error for a test that leaves no plan.

    `bests`, if known, are how far the plans went towards each of its bounds.
    """
    among = "among those that pass the earlier tests" if earlier else "stored"
    hints = [
        f"The {'lowest' if bound.sign > 0 else 'highest'} {bound.criterion.name} "
        f"{among} is {best!r}"
        + ("." if test.text[-1].isdigit() and not test.beat_one else f", against {bound.limit!r}.")
        for bound, best in zip(test.bounds, bests, strict=False)
        if not bound.passes(best)
    ]
    if bests and not hints and test.beat_one:
        hints = ["Each criterion can be matched, but no plan matches all and beats one."]
    elif bests and not hints:
        name = test.bounds[0].criterion.name
        hints = [f"{name} runs from {min(bests)!r} to {max(bests)!r}, but never takes that value."]
    return NoAnswerError(
        f"No stored plan passes `{test.text}`.",
        "\n".join(hints) or "Drop that test, or an earlier one.",
    )
