"""Sentences on the bounds and pairs that plans could not meet."""

from mcpen.analysis.run_summary import RunSummary
from mcpen.analysis.unmet_bounds import EmptyArchive, MissedBound
from mcpen.errors import NoAnswerError
from mcpen.render.values import format_value


def describe_miss(miss: MissedBound) -> str:
    """Word a missed bound, as in `D 9,500, not < 1,000`."""
    bound, criterion = miss.bound, miss.bound.criterion
    value, limit = format_value(criterion, miss.value), format_value(criterion, bound.limit)
    return f"{criterion.name} {value}, not {bound.operator} {limit}"


def describe_empty(empty: EmptyArchive) -> str:
    """Say why an archive has no plan."""
    sentences = [f"{empty.archive} {'has' if empty.is_impossible else 'found'} no plan."]
    if empty.nearest_miss is not None:
        missed = "; ".join(map(describe_miss, empty.nearest_miss))
        sentences.append(f"Nearest miss: {missed or 'it breaks a pair'}.")
    for bound, floor in empty.unreachable:
        lowest = format_value(bound.criterion, floor)
        sentences.append(f"With these seats, {bound.criterion.name} cannot be under {lowest}.")
    return " ".join(sentences)


def empty_lines(summary: RunSummary) -> list[str]:
    """Describe a run's empty archives, unless `unmet_error` does."""
    return [] if summary.unmet else [describe_empty(empty) for empty in summary.empty]


def unmet_error(summary: RunSummary) -> NoAnswerError | None:
    """Make the error for a run that bounds or pairs left without the plans that it was for."""
    if not (unmet := summary.unmet):
        return None
    require, pairs = summary.settings.require, summary.settings.pairs
    demands = [f"--require '{require}'"] if require else []
    if pairs:
        demands.append(f"the pairs of {pairs}")
    step = "Loosen the bounds" if require else "Drop some pairs"
    step += "." if all(e.is_impossible for e in unmet) else ", or search longer with --effort."
    advice = "\n".join([*map(describe_empty, summary.empty), step])
    return NoAnswerError(f"No plan meets {' and '.join(demands)}.", advice)
