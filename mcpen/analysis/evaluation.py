"""The evaluation of a plan drawn elsewhere: its figures, its breaches, and what dominates it."""

from dataclasses import dataclass, replace

from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.analysis.dominance import DominanceCount, dominance_counts
from mcpen.analysis.unmet_bounds import MissedBound, missed_bounds
from mcpen.model.labels import Labeller
from mcpen.model.plan import Plan
from mcpen.model.reference import Reference
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer, Scores
from mcpen.query.required import run_bounds
from mcpen.store.database import Database
from mcpen.store.records import Run


@dataclass(frozen=True)
class Evaluation:
    """A reference plan, set against a run's bounds and stored plans if there is a run."""

    run: Run | None
    """None if it was scored on an instance's files alone."""
    rules: Rules
    reference: Reference
    plan: Plan
    """Its districts in all the regions that it covers."""
    scores: Scores
    districts: list[DistrictDetails]
    missed_bounds: list[tuple[str, MissedBound]]
    """Of the run's `--require`, with the region. Bounds steer a search, and are not rules."""
    overall: DominanceCount | None
    """None if the run has no plans for just the place that it covers."""
    by_region: list[DominanceCount]
    """For a plan of several regions, how each part stands."""

    @property
    def region(self) -> str | None:
        """The regions that it covers, joined by commas; None for the nation."""
        return None if self.reference.national else ", ".join(self.reference.regional)


def score_reference(rules: Rules, reference: Reference, labeller: Labeller) -> Evaluation:
    """Score a reference plan as a whole, with no run to set it against."""
    parts, scorer = reference.regional, Scorer(reference.instance, reference.nation.seats)
    joined = Plan(tuple(district for part in parts.values() for district in part.plan.districts))
    plan, scores = reference.national or (joined, scorer.score(joined))
    labelled = plan.relabelled(labeller.of_plan(plan)) if labeller.has_today else plan
    numbers = dict(zip(labelled.labels, plan.numbers, strict=True))
    districts = district_details(labelled, scorer, numbers)
    return Evaluation(None, rules, reference, plan, scores, districts, [], None, [])


def evaluate_reference(database: Database, run: Run, reference: Reference) -> Evaluation:
    """Score a reference plan as a whole, and count the stored plans that dominate it."""
    parts = reference.regional
    counts = dominance_counts(database, run, reference.national, parts)
    first_is_overall = counts and (len(parts) == 1 or not counts[0].scope.archive)
    overall = counts.pop(0) if first_is_overall else None
    bounds = run_bounds(database, run)
    missed = [
        (region, miss)
        for region, part in parts.items()
        if len(part.plan.districts) > 1
        for miss in missed_bounds(part.scores, bounds.get(region, ()))
    ]
    scored = score_reference(run.rules, reference, database.labeller(run))
    return replace(scored, run=run, missed_bounds=missed, overall=overall, by_region=counts)
