"""Taking in the run's reference plans, so that no run or search ends worse than a legal one."""

from mcpen.model.plan import Plan
from mcpen.model.reference import MADE_BY_RUNS
from mcpen.model.rules import Allocation
from mcpen.model.subproblem import Objective, Subproblem, tightest
from mcpen.model.validation import PlanValidator
from mcpen.query.proof.claims import Claim
from mcpen.query.search.recorder import SearchRecorder
from mcpen.store.records import StoredPlan


def adopt_references(claim: Claim, recorder: SearchRecorder) -> bool:
    """Store the legal reference plans that beat a claim, with their own seats. True if any does."""
    database, run, scope, adopted = recorder.database, recorder.run, claim.scope, False
    fixed = database.leading_allocation(run) if run.solve_settings.allocation else {}
    for name, row in database.references(run, scope.region).items():
        if _beats(claim, row):
            for region, plan in _legal_parts(recorder, name, scope.region, fixed).items():
                adopted |= recorder.add_plans(region, [plan])
    recorder.store()
    return adopted


def adopt_own_seats(recorder: SearchRecorder) -> None:
    """Store the legal reference plans whose seats are not the seat rule's, where that may pay.

    A run's search gives seats by the rule, which is best for MAL but need not be for a deviation.
    """
    database, run = recorder.database, recorder.run
    instance, settings = database.instance(run), run.solve_settings
    required = (objective for region in instance.regions for objective in recorder.required(region))
    if not any(o.needs_other_seats for o in (*map(Objective.best, run.criteria), *required)):
        return
    is_fixed = settings.allocation or settings.method == "paper"
    fixed = database.leading_allocation(run) if is_fixed else {}
    for name, row in database.references(run).items():
        if name not in MADE_BY_RUNS and row.quota == run.rules.total:
            for region, plan in _legal_parts(recorder, name, settings.only, fixed).items():
                by_rule = Subproblem(instance, run.rules, region, plan.quota).by_seat_rule(plan)
                if by_rule.fingerprint != plan.fingerprint:
                    recorder.add_plans(region, [plan])
    recorder.store()


def _legal_parts(
    recorder: SearchRecorder, name: str, region: str | None, fixed: Allocation
) -> dict[str, Plan]:
    """Give a reference plan's part in one region or in each, or none if they are not all legal."""
    database, run = recorder.database, recorder.run
    instance = database.instance(run)
    parts = {
        its_region: Plan.joined(instance, [database.load_plan(part)])
        for its_region, part in database.regional_rows(run, name).items()
        if region in (None, its_region)
    }
    is_allocated = all(fixed.get(key, plan.quota) == plan.quota for key, plan in parts.items())
    breaches = PlanValidator(instance, run.rules).check(Plan.joined(instance, parts.values()))
    return parts if is_allocated and not breaches else {}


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
