"""The audit of a plan drawn elsewhere: its figures, its breaches, and what beats it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.analysis.dominance import DominanceCount, standings
from mcpen.analysis.unmet_bounds import run_bounds, shortfalls
from mcpen.model.criteria import CRITERIA
from mcpen.model.plan import Plan
from mcpen.model.reference import Reference
from mcpen.model.scoring import Scorer, Scores
from mcpen.render.table import TextTable
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import listed


@dataclass(frozen=True)
class Evaluation:
    run_id: int
    fingerprint: str
    region: str | None
    """None for the nation. The names of several regions are joined by commas."""
    scores: Scores
    districts: list[DistrictDetails]
    breaches: list[str]
    unmet_bounds: list[str]
    """Of the run's `--require`. They steer a search and are no rules, so they are no breaches."""
    overall: DominanceCount | None
    """None if the run has no plans for just this place."""
    regions: list[DominanceCount]
    """For a plan of several regions, how each part stands."""
    notes: list[str]
    plan_id: int | None = None
    name: str | None = None

    @classmethod
    def of(cls, database: Database, run: Run, plan: Reference, had_seats: bool) -> Evaluation:
        layout = Plan(tuple(d for part in plan.regional.values() for d in part.plan.districts))
        scorer = Scorer(plan.instance, plan.nation.seats)
        layout, scores = plan.national or (layout, scorer.score(layout))
        regions = standings(database, run, plan.national, plan.regional)
        overall = None
        if regions and (len(plan.regional) == 1 or not regions[0].scope.archive):
            overall = regions.pop(0)
        return cls(
            run.run_id,
            layout.fingerprint,
            None if plan.national else ", ".join(plan.regional),
            scores,
            district_details(layout, scorer),
            plan.breaches,
            _unmet_bounds(database, run, plan),
            overall,
            regions,
            [*_notes(run, plan, had_seats), *_verdict(run, overall, regions)],
        )

    @property
    def seats(self) -> int:
        return sum(district.seats for district in self.districts)

    def as_row(self) -> dict[str, Any]:
        """Named like the columns of `v_plans`, where they are the same."""
        return {
            "plan_id": self.plan_id,
            "run_id": self.run_id,
            "name": self.name,
            "fingerprint": self.fingerprint,
            "region": self.region,
            "districts": len(self.districts),
            "seats": self.seats,
            **{criterion.column: self.scores.get(criterion.column) for criterion in CRITERIA},
            "plans": self.overall and self.overall.stored,
            "dominated_by": self.overall and self.overall.dominated_by,
            "dominated_by_combination": self.overall and self.overall.by_combination,
            "breaches": self.breaches,
            "unmet_bounds": self.unmet_bounds,
        }

    def as_dict(self) -> dict[str, Any]:
        return self.as_row() | {
            "district_rows": [district._asdict() for district in self.districts],
            "standings": [own.as_row() for own in self.regions],
            "notes": self.notes,
        }

    def regions_table(self) -> TextTable:
        rows = [
            (str(scope.archive), f"{stored:,}", str(share), f"{beating:,}")
            for scope, share, stored, beating, _ in self.regions
            if stored > 1 or beating
        ]
        columns = "Archive", "Plans", "Its districts/seats", "Plans that dominate it"
        return TextTable(columns, "<>>>", rows, "By region")


def _unmet_bounds(database: Database, run: Run, plan: Reference) -> list[str]:
    bounds, several = run_bounds(database, run), len(plan.instance.regions) > 1
    return [
        f"{f'In {region}, it' if several else 'It'} has {shortfall}."
        for region, part in plan.regional.items()
        if len(part.plan.districts) > 1
        for shortfall in shortfalls(part.scores, bounds.get(region, ()))
    ]


def _notes(run: Run, plan: Reference, had_seats: bool) -> list[str]:
    notes = []
    if not plan.national:
        left_out = [region for region in plan.instance.regions if region not in plan.regional]
        notes.append(f"It is no plan of the nation: it has no district in {listed(left_out, 4)}.")
    if not had_seats and run.min_seats < run.max_seats:
        notes.append("The file has no column `seats`, so they were given out by the seat rule.")
    if plan.nation.seats != run.seats:
        notes.append(f"Its gaps are measured against its own {plan.nation.seats} seats.")
    return notes


def _verdict(run: Run, overall: DominanceCount | None, regions: list[DominanceCount]) -> list[str]:
    if not (overall or regions):
        return [f"Run {run.run_id} has no plans to set it against."]
    criteria = ", ".join(criterion.name for criterion in run.criteria)
    meaning = f"To dominate is to be no worse on any of {criteria}, and better on one."
    return [str(overall), meaning] if overall else [meaning]
