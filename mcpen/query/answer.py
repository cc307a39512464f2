"""What a query gives."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mcpen.errors import NoAnswerError
from mcpen.query.binding import Filter
from mcpen.store.records import StoredPlan


class Step(NamedTuple):
    text: str
    left: int | None
    """How many plans were left after it; None if there are too many ways to count quickly."""


@dataclass(frozen=True)
class Answer:
    plans: list[StoredPlan]
    """Best first. Never empty."""
    tied: int | None = None
    """How many are as good as the first on the goals; None with no goal, or too many to count."""
    distances: list[int] | None = None
    """For `closest`: the people, units or square metres that each plan moves."""
    notes: list[str] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        """The tie, if there is one, and the notes."""
        if not self.tied or self.tied == 1:
            return self.notes
        return [
            f"{self.tied:,} plans tie; MAL, MAL_j*, D, G and T break the tie, in that order.",
            *self.notes,
        ]


def nothing_passes(
    test: Filter, earlier: bool, extremes: list[tuple[float, float]]
) -> NoAnswerError:
    """`extremes` has the lowest and highest value of each bound's criterion before this test."""
    among = "among those that pass the earlier tests" if earlier else "stored"
    hints = [
        f"The {'lowest' if bound.sign > 0 else 'highest'} {bound.criterion.name} "
        f"{among} is {best!r}"
        + (f", against {bound.limit!r}." if test.beat_one or not test.text[-1].isdigit() else ".")
        for bound, (lowest, highest) in zip(test.bounds, extremes, strict=True)
        if not bound.passes(best := lowest if bound.sign > 0 else highest)
    ]
    if test.bounds and not hints:
        lowest, highest = extremes[0]
        name = test.bounds[0].criterion.name
        hints = [
            "Each criterion can be matched, but no plan matches all and beats one."
            if test.beat_one
            else f"{name} runs from {lowest!r} to {highest!r}, but never takes that value."
        ]
    return NoAnswerError(
        f"No plan passes `{test.text}`.", "\n".join(hints) or "Drop that test, or an earlier one."
    )
