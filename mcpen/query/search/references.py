"""Taking in the run's reference plans, so that a search ends no worse than a legal one."""

from mcpen.model.plan import Plan
from mcpen.model.subproblem import tightest
from mcpen.model.validation import PlanValidator
from mcpen.query.proof.claims import Claim
from mcpen.query.search.recorder import SearchRecorder
from mcpen.store.records import StoredPlan


def adopt_references(claim: Claim, recorder: SearchRecorder) -> bool:
    """Store the legal reference plans that beat a claim, with their own seats. True if any does."""
    scope, adopted = claim.scope, False
    database, run = scope.database, scope.run
    instance = database.instance(run)
    validator = PlanValidator(instance, run.rules)
    fixed = database.leading_allocation(run) if run.solve_settings.allocation else {}
    for name, row in database.references(run, scope.region).items():
        if not _beats(claim, row):
            continue
        parts = {
            region: Plan.joined(instance, [database.load_plan(part)])
            for region, part in database.regional_rows(run, name).items()
            if scope.region in (None, region)
        }
        is_allocated = all(fixed.get(region, p.quota) == p.quota for region, p in parts.items())
        if is_allocated and not validator.check(Plan.joined(instance, parts.values())):
            for region, plan in parts.items():
                adopted |= recorder.add_plans(region, [plan])
    recorder.store()
    return adopted


def _beats(claim: Claim, row: StoredPlan) -> bool:
    """Tell whether a plan has the claim's quota, and stored values that would refute it."""
    run, archive, goal = claim.scope.run, claim.scope.archive, claim.goal
    ceilings = tightest(claim.conditions.ceilings, {goal: goal.just_below(claim.best)})
    return row.quota == (archive.quota if archive else run.rules.total) and all(
        not objective.baseline
        and objective.criterion.column in row.scores
        and objective.ticks(row.scores[objective.criterion.column], run.nation) <= most
        for objective, most in ceilings.items()
    )
