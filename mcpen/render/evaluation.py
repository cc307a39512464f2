"""The evaluation of a plan drawn elsewhere, as tables and sentences."""

from collections.abc import Iterator
from pathlib import Path

from mcpen.analysis.evaluation import Evaluation
from mcpen.render.breaches import labelled_sentences
from mcpen.render.dominance import dominance_line, dominance_table
from mcpen.render.plans import districts_table, scores_table
from mcpen.render.table import Block
from mcpen.render.unmet_bounds import describe_miss
from mcpen.support.text import counted, listed


def evaluation_blocks(file: Path, evaluation: Evaluation) -> Iterator[Block]:
    """Lay out the plan's figures, then the rules that it breaks and the bounds that it misses."""
    plan, reference = evaluation.plan, evaluation.reference
    size = f"{counted(len(plan.districts), 'district')}, {counted(plan.seats, 'seat')}"
    place = f"run {evaluation.run.run_id}" if evaluation.run else reference.instance.name
    rules = "the run's rules" if evaluation.run else "the rules"
    yield f"{file}, on {place}: {evaluation.region or 'the nation'}, {size}"
    for table in (
        scores_table(evaluation.scores),
        districts_table(evaluation.districts),
        dominance_table(evaluation.by_region),
    ):
        if table.rows:
            yield from ("", table)
    labels = {str(district.district): district.label for district in evaluation.districts}
    breaches = labelled_sentences(reference.instance, reference.broken_rules, labels)
    yield ""
    yield f"It breaks {rules}:" if breaches else f"It keeps all {rules}."
    yield from (f"  {breach}" for breach in breaches)
    if evaluation.missed_bounds:
        yield "It is outside the run's --require:"
        yield from (f"  {miss}" for miss in missed_bound_sentences(evaluation))


def missed_bound_sentences(evaluation: Evaluation) -> list[str]:
    """Word each bound of `--require` that the plan misses."""
    has_regions = len(evaluation.reference.instance.regions) > 1
    return [
        f"{f'In {region}, it' if has_regions else 'It'} has {describe_miss(miss)}."
        for region, miss in evaluation.missed_bounds
    ]


def evaluation_notes(evaluation: Evaluation, file_has_seats: bool) -> Iterator[str]:
    """Word how the plan was scored, and how it stands among the stored plans."""
    run, rules, reference = evaluation.run, evaluation.rules, evaluation.reference
    if not reference.national:
        left_out = [name for name in reference.instance.regions if name not in reference.regional]
        yield f"It is no plan of the nation: it has no district in {listed(left_out, 4)}."
    if not file_has_seats and rules.min_seats < rules.max_seats:
        yield "The file has no column `seats`, so they were given out by the seat rule."
    if reference.nation.seats != rules.seats:
        yield f"Its gaps are measured against its own {reference.nation.seats} seats."
    if run is None:
        return
    if not (evaluation.overall or evaluation.by_region):
        yield f"Run {run.run_id} has no plans to set it against."
        return
    if evaluation.overall:
        yield dominance_line(evaluation.overall)
    criteria = ", ".join(criterion.name for criterion in run.criteria)
    yield f"To dominate is to be no worse on any of {criteria}, and better on one."
