"""Finding what the plans that pass a query agree on, and what is a real choice."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mcpen.analysis.settled import (
    RecurringDistrict,
    RegionAgreement,
    Settled,
    SettledUnit,
    UnitPair,
    find_settled,
)
from mcpen.errors import InputError
from mcpen.model.instance import Unit
from mcpen.query.choice.passing import PassingPlans, passing_plans
from mcpen.query.names import find_unit
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, find_scope
from mcpen.services.common.answers import explaining_no_answer
from mcpen.services.common.lookup import SILENT
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import RunLike
from mcpen.support.progress import Observer
from mcpen.support.text import counted

_ROW_TYPES: dict[str, type[NamedTuple]] = {
    "pairs": UnitPair,
    "units": SettledUnit,
    "districts": RecurringDistrict,
}
_NO_SAMPLE = "They are no random sample, and a legal plan that is not stored may differ."
_INEXACT = (
    "Some may not be, as the query's bounds were not checked all at once. That can shift the "
    "shares, but what is always or never so holds for every national plan that passes."
)


@dataclass(frozen=True)
class SettledResult(Result):
    """What the plans agree on. Its JSON has every table, and its rows are those of one."""

    settled: Settled
    unit: Unit | None
    """The one that it is about, if any."""
    is_exact: bool
    """Whether each plan that was counted passes, or is part of a national plan that passes."""
    notes: Sequence[str]
    by: str = "pairs"

    def as_rows(self) -> Rows:
        rows = (
            {key: "; ".join(v) if isinstance(v, list) else v for key, v in row._asdict().items()}
            for row in getattr(self.settled, self.by)
        )
        return Rows(_ROW_TYPES[self.by]._fields, rows)

    def as_json(self) -> dict[str, Any]:
        names = "regions", "units", "pairs", "districts"
        tables = {name: [row._asdict() for row in getattr(self.settled, name)] for name in names}
        return {**tables, "exact": self.is_exact, "notes": list(self.notes)}

    def _csv_order(self, columns: Sequence[str]) -> Sequence[str]:
        return columns


class SettledPlans:
    """The stored plans of a scope that pass a query, or all of them with no query."""

    def __init__(self, scope: Scope, text: str = "") -> None:
        self.scope, self.instance = scope, scope.database.instance(scope.run)
        self._runner = QueryRunner(scope, text, may_be_empty=True)
        with explaining_no_answer(self._runner):
            self._passing = passing_plans(self._runner)

    def result(self, unit: str | None = None, by: str = "pairs") -> SettledResult:
        """Find what they agree on; with a unit's id or name, about that unit."""
        found = self._unit(unit) if unit is not None else None
        settled = find_settled(self.instance, self._passing.regions, found)
        notes = _notes(self._runner, self._passing, settled)
        return SettledResult(settled, found, self._passing.is_exact, notes, by)

    def by_unit(self) -> dict[str, float]:
        """Tell how settled each unit is, from 0 to 1, where it always has the same district."""
        values: dict[str, float] = {}
        for plans in self._passing.regions:
            values |= RegionAgreement(self.instance, plans).measure([])[0]
        return values

    def _unit(self, name: str) -> Unit:
        unit = find_unit(self.instance, name, self.scope.region)
        if self.scope.region not in (None, unit.region):
            raise InputError(
                f"{unit} is in {unit.region}, not {self.scope.region}.",
                "Choose another unit or region.",
            )
        return unit


def find_what_is_settled(
    database: Database,
    text: str,
    *,
    unit: str | None = None,
    by: str = "pairs",
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> SettledResult:
    """Find what the plans that pass a query agree on. `by` names the table that CSV gives."""
    scope = find_scope(database, run_id, region)
    observer.warn(scope.describe())
    return SettledPlans(scope, text).result(unit, by)


def settled_units(scope: Scope, text: str = "") -> dict[str, float]:
    """Tell how settled each of the scope's units is among the plans that pass, from 0 to 1."""
    return SettledPlans(scope, text).by_unit()


def _notes(runner: QueryRunner, passing: PassingPlans, settled: Settled) -> list[str]:
    """Say exactly what was counted."""
    query, total = runner.query, sum(region.plans for region in settled.regions)
    are_whole = (
        query.scope.archive or len(query.scope.database.instance(query.scope.run).regions) == 1
    )
    passes = "passes" if (total if are_whole else runner.top or 1) == 1 else "pass"
    that_pass = f" that {passes} the query" if query.filters or query.holds else ""
    if are_whole:
        which = "the best" if runner.top else "the"
        counted_plans = f"Shares are of {which} {counted(total, 'stored plan')}{that_pass}."
    else:
        which = f"one of the best {runner.top} national plans" if runner.top else "a national plan"
        verb = "are" if passing.is_exact else "may be"
        counted_plans = (
            f"Shares are of each region's stored plans that {verb} "
            f"part of {which}{that_pass}: {total:,} in all, each counted once."
        )
    notes = [counted_plans, *([] if passing.is_exact else [_INEXACT]), _NO_SAMPLE]
    if query.goals and not runner.top:
        notes.append("The goal plays no part, unless you add `top N` to count only the best.")
    return notes
