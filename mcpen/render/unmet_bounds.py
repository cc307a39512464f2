"""Sentences on the bounds and pairs that plans could not meet."""

from mcpen.analysis.run_summary import RunSummary
from mcpen.analysis.unmet_bounds import EmptyArchive, MissedBound
from mcpen.errors import NoAnswerError
from mcpen.model.settings import Settings
from mcpen.render.values import format_value


def describe_miss(miss: MissedBound) -> str:
    """Word a missed bound, as in `D 9,500, not < 1,000`."""
    bound, criterion = miss.bound, miss.bound.criterion
    value, limit = format_value(criterion, miss.value), format_value(criterion, bound.limit)
    return f"{criterion.name} {value}, not {bound.operator} {limit}"


def describe_empty(empty: EmptyArchive, settings: Settings) -> str:
    """Say why an archive has no plan."""
    sentences = [f"{empty.archive} {'has' if empty.is_impossible else 'found'} no plan."]
    if empty.nearest_miss is not None:
        missed = "; ".join(map(describe_miss, empty.nearest_miss))
        keeps = settings.keep_district or settings.keep_whole
        broken = "it does not keep all that it must" if keeps else "it breaks a pair"
        sentences.append(f"Nearest miss: {missed or broken}.")
    for bound, floor in empty.unreachable:
        lowest = format_value(bound.criterion, floor)
        sentences.append(f"With these seats, {bound.criterion.name} cannot be under {lowest}.")
    return " ".join(sentences)


def empty_lines(summary: RunSummary) -> list[str]:
    """Describe a run's empty archives, unless `unmet_error` does."""
    return (
        []
        if summary.unmet
        else [describe_empty(empty, summary.settings) for empty in summary.empty]
    )


def unmet_error(summary: RunSummary) -> NoAnswerError | None:
    """Make the error for a run that bounds or pairs left without the plans that it was for."""
    if not (unmet := summary.unmet):
        return None
    settings = summary.settings
    require, pairs = settings.require, settings.pairs
    demands = [f"--require '{require}'"] if require else []
    if pairs:
        demands.append(f"the pairs of {pairs}")
    kept = {"--keep-district": settings.keep_district, "--keep-whole": settings.keep_whole}
    demands += [f"{flag} '{names}'" for flag, names in kept.items() if names]
    step = "Loosen the bounds" if require else "Drop some pairs" if pairs else "Keep less"
    step += "." if all(e.is_impossible for e in unmet) else ", or search longer with --effort."
    advice = "\n".join([*(describe_empty(empty, settings) for empty in summary.empty), step])
    return NoAnswerError(f"No plan meets {' and '.join(demands)}.", advice)
