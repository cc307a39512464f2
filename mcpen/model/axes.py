"""The axes of an archive: the quantities on which its plans do not dominate each other."""

from collections.abc import Iterable, Sequence

from mcpen.model.bounds import Bound
from mcpen.model.criteria import Criterion
from mcpen.model.instance import Instance


def archive_axes(
    instance: Instance, goals: Sequence[Criterion], bounds: Iterable[Bound] = ()
) -> tuple[Criterion, ...]:
    """List what a region must trade off, so that the nation's best plans can be combined.

    These are the goals, except for a range across several regions: a region's narrowest window may
    lie far from the others'. So both ends of a range that is optimised or capped are kept.
    """
    if len(instance.regions) == 1:
        return tuple(goals)
    capped = (bound.criterion for bound in bounds if bound.sign == bound.criterion.sign)
    axes = [axis for goal in goals for axis in goal.terms or (goal,)]
    axes += [term for criterion in capped for term in criterion.terms]
    return tuple(dict.fromkeys(axes))
