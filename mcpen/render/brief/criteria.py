"""The criteria in plain words, with the plan's values beside today's."""

from collections.abc import Iterator
from typing import NamedTuple

from mcpen.analysis.brief.contents import Brief
from mcpen.model.criteria import CRITERIA, MAL, MOVED, PAPER_CRITERIA, Criterion, G
from mcpen.render.brief.figures import ValueWriter, criterion_phrase, criterion_title
from mcpen.render.brief.language import Language
from mcpen.render.comparison import verdict_against


class CriterionRow(NamedTuple):
    """One criterion, worded. The last two are empty where there is nothing to compare with."""

    title: str
    symbol: str
    meaning: str
    value: str
    today: str
    verdict: str


def shown_criteria(brief: Brief) -> list[Criterion]:
    """List the criteria to compare on. Who moves has a section of its own."""
    return [c for c in CRITERIA if c in brief.run.scored and c != MOVED]


def verdict_of(brief: Brief, criterion: Criterion) -> str:
    """Say whether the plan is `better`, `worse` or the `same` as today's; nothing without one."""
    if not brief.today:
        return ""
    ours, theirs = (side.scored.scores[criterion.column] for side in (brief.plan, brief.today))
    return verdict_against(criterion, ours, theirs)


def criterion_groups(say: Language, brief: Brief) -> Iterator[tuple[str, list[CriterionRow]]]:
    """Group the rows under headings: those that the search aimed at, and the rest."""
    for key, is_sought in (("criteria.sought", True), ("criteria.others", False)):
        criteria = [c for c in shown_criteria(brief) if (c in brief.run.criteria) == is_sought]
        if criteria:
            yield say(key), [_row(say, brief, criterion) for criterion in criteria]


def criteria_notes(say: Language, brief: Brief) -> Iterator[str]:
    """Say where a value does not mean quite what its row says."""
    if not brief.is_national:
        yield say("criteria.regional", criterion=criterion_phrase(say, MAL))
    changes = brief.comparison.regions if brief.comparison else []
    if any(region.districts != region.other_districts for region in changes):
        yield say("criteria.district_count", criterion=criterion_phrase(say, G))


def _row(say: Language, brief: Brief, criterion: Criterion) -> CriterionRow:
    values = [side.scored.scores[criterion.column] for side in (brief.plan, brief.today) if side]
    write, direction = ValueWriter(say, criterion, values), criterion.sign > 0
    return CriterionRow(
        criterion_title(say, criterion),
        criterion.name if criterion in PAPER_CRITERIA else "",
        " ".join(
            say(key)
            for key in (
                f"criterion.{criterion.column}.meaning",
                "criteria.lower" if direction else "criteria.higher",
            )
        ),
        write(values[0]),
        write(values[1]) if brief.today else "",
        verdict_of(brief, criterion),
    )
