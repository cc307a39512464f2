"""The audit of a plan drawn elsewhere: its figures, its breaches, and what beats it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.analysis.standing import (
    Standing,
    dominated_by_combination,
    regional_standings,
    standing,
)
from mcpen.model.criteria import CRITERIA
from mcpen.model.plan import Plan
from mcpen.model.reference import Reference
from mcpen.model.rules import Share
from mcpen.model.scoring import Scorer, Scores
from mcpen.query.scope import Scope
from mcpen.sheet import Sheet
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.text import listed


@dataclass(frozen=True)
class Evaluation:
    run_id: int
    fingerprint: str
    region: str | None
    """None for the nation. The names of several regions are joined by commas."""
    scores: Scores
    districts: list[DistrictDetails]
    breaches: list[str]
    dominated_by: int | None
    """How many stored plans. None if the run has none for this place."""
    notes: list[str]
    regions: dict[str, Standing]
    """For a plan of several regions, how each part stands."""
    plan_id: int | None = None
    name: str | None = None

    @classmethod
    def of(cls, database: Database, run: Run, plan: Reference, had_seats: bool) -> Evaluation:
        layout = Plan(tuple(d for part in plan.regional.values() for d in part.plan.districts))
        scorer = Scorer(plan.instance, plan.nation.seats)
        layout, scores = plan.national or (layout, scorer.score(layout))
        regions = regional_standings(database, run, plan.regional)
        own: Standing | None = None
        if plan.national and len(plan.instance.regions) > 1:
            own = standing(Scope(database, run), scores)
        elif len(plan.regional) == 1:
            own, regions = next(iter(regions.values()), None), {}
        own = own if own and own.stored else None
        return cls(
            run.run_id,
            layout.fingerprint,
            None if plan.national else ", ".join(plan.regional),
            scores,
            district_details(layout, scorer),
            plan.breaches,
            own.dominated_by if own else None,
            [*_seat_notes(run, plan, had_seats), *_verdict(run, own, scores, bool(regions))],
            regions,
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
            "dominated_by": self.dominated_by,
            "breaches": self.breaches,
        }

    def as_dict(self) -> dict[str, Any]:
        return self.as_row() | {
            "district_rows": [district._asdict() for district in self.districts],
            "standings": [own.as_row() for own in self.regions.values()],
            "notes": self.notes,
        }

    def regions_sheet(self) -> Sheet:
        rows = []
        for region, (scope, stored, beating) in self.regions.items():
            seats = [district.seats for district in self.districts if district.region == region]
            size = str(Share(len(seats), sum(seats)))
            if stored > 1 or beating:
                rows.append((str(scope.archive), f"{stored:,}", size, f"{beating:,}"))
        columns = "Archive", "Plans", "Its districts/seats", "Plans that dominate it"
        return Sheet(columns, "<>>>", rows, "By region")


def _seat_notes(run: Run, plan: Reference, had_seats: bool) -> list[str]:
    notes = []
    if not had_seats and run.min_seats < run.max_seats:
        notes.append("The file gives no seats, so they follow from the boundaries.")
    if plan.nation.seats != run.seats:
        notes.append(f"Its gaps are measured against its own {plan.nation.seats} seats.")
    return notes


def _verdict(run: Run, own: Standing | None, scores: Scores, by_region: bool) -> list[str]:
    if not own:
        return [] if by_region else [f"Run {run.run_id} has no plans to set it against."]
    criteria = listed([criterion.name for criterion in run.criteria], most=len(CRITERIA))
    lines = [f"{own} To dominate is to be as good on all of {criteria}, and better on one."]
    if not (own.dominated_by or own.scope.archive):
        lines.append(
            {
                True: "But a combination of the regional archives does dominate it.",
                False: "Nor does any combination of the regional archives.",
                None: "Whether a combination of the regional archives does is too hard to settle.",
            }[dominated_by_combination(own.scope.database, run, scores)]
        )
    return lines
