"""How many stored plans dominate a plan, in words and as a table."""

from collections.abc import Sequence

from mcpen.analysis.dominance import DominanceCount
from mcpen.render.table import TextTable
from mcpen.render.values import format_count
from mcpen.support.text import counted

_BY_COMBINATION = {
    True: "But a combination of the regional archives does.",
    False: "Nor does any combination of the regional archives.",
    None: "Whether a combination of the regional archives does is too hard to settle.",
}


def dominance_line(count: DominanceCount) -> str:
    """Say how many plans of one scope dominate the plan."""
    archive = count.scope.archive
    plans = counted(count.stored, "stored plan" if archive else "stored national plan")
    if not count.scope.is_whole_map:
        plans += f" of {archive}"
    if count.stored == 1:
        line = f"The {plans} {'dominates' if count.dominated_by else 'does not dominate'} it."
    else:
        number = format_count(count.dominated_by) if count.dominated_by else "None"
        verb = "dominate" if count.dominated_by > 1 else "dominates"
        line = f"{number} of the {plans} {verb} it."
    if not (archive or count.dominated_by):
        line += f" {_BY_COMBINATION[count.by_combination]}"
    if not (count.dominated_by or count.by_combination):
        line += " A legal plan that is not stored may."
    stored_quota = archive.quota if archive else count.scope.run.rules.total
    if count.quota != stored_quota:
        line += f" It has other districts/seats, though: {count.quota} against {stored_quota}."
    return line


def dominance_table(counts: Sequence[DominanceCount]) -> TextTable:
    """Lay out the counts by region, without the archives whose only plan is no better."""
    rows = [
        (str(scope.archive), format_count(stored), str(quota), format_count(dominated_by))
        for scope, quota, stored, dominated_by, _ in counts
        if stored > 1 or dominated_by
    ]
    columns = "Archive", "Plans", "Its districts/seats", "Plans that dominate it"
    return TextTable(columns, "<>>>", rows, "By region")
