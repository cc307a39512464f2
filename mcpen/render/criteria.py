"""What the criteria's names stand for, for those who have not read the paper."""

from collections.abc import Iterable

from mcpen.model.criteria import CRITERIA, Criterion


def labelled(criterion: Criterion) -> str:
    """Name a criterion with its plain words, if it needs any: `D sprawl`."""
    return f"{criterion.short_name} {criterion.label}".rstrip()


def explained(criterion: Criterion) -> str:
    """Say what a criterion measures, and mark the few of which more is better."""
    gist = criterion.gist[0].lower() + criterion.gist[1:]
    return gist if criterion.sign > 0 else f"{gist} (higher is better)"


def criteria_key(criteria: Iterable[Criterion]) -> list[str]:
    """Write the key to a table's columns, a line for each criterion, in the standard order."""
    wanted = set(criteria)
    shown = [criterion for criterion in CRITERIA if criterion in wanted]
    width = max((len(criterion.name) for criterion in shown), default=0)
    return [f"{criterion.name:{width}}  {explained(criterion)}" for criterion in shown]
