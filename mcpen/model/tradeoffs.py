"""Which criteria a run trades against MAL, over all allocations."""

from collections.abc import Sequence

from mcpen.model.criteria import MAL, MOVED, PAPER_CRITERIA, Criterion
from mcpen.model.settings import Settings


def traded_criteria(settings: Settings, measurable: Sequence[Criterion]) -> tuple[Criterion, ...]:
    """List the run's criteria but MAL. `moved` joins the default ones where it can be measured."""
    if settings.method == "paper":
        return ()
    others = tuple(goal for goal in settings.goals if goal != MAL)
    is_default = set(settings.goals) == set(PAPER_CRITERIA)
    return (*others, MOVED) if is_default and MOVED in measurable else others
