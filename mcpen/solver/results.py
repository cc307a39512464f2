"""What a run has found so far, in the form in which it is stored."""

import numpy as np

from mcpen.model.criteria import MAL
from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.packing import PackedPlan
from mcpen.model.plan import Plan, Proposal
from mcpen.model.reference import allocation_of, seated
from mcpen.model.rules import RegionKey, RegionQuota
from mcpen.model.scoring import ScoredPlan
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.packing import PlanPacker
from mcpen.solver.pen import Pen
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.references import admitted
from mcpen.solver.phase2.thinning import cut_down, thin
from mcpen.solver.region import Region, score
from mcpen.solver.tradeoffs.proofs import proofs_of

_SMALL_ARCHIVE = 2_000


def outcome_of(pen: Pen, max_plans: int | None = None) -> Outcome:
    """Collect a run's results.

    An unfinished run gives `max_plans`, which is split among the large archives and thins them. Its
    other quotas, found plans and proofs wait in its checkpoint, as they would be stored for good.
    """
    is_final, tradeoffs, leading = max_plans is None, pen.tradeoffs, pen.leading()
    large = sum(search.size > _SMALL_ARCHIVE for search in pen.searches.values())
    max_plans = max_plans and max(_SMALL_ARCHIVE // 2, max_plans // max(1, large))
    instance = pen.solve_input.instance
    regions = {name: _RegionResults(pen, pen.region((name, leading[name]))) for name in leading}
    given = _quotas_of_references(pen) if is_final else []
    traded = tradeoffs.scope.rooms if tradeoffs and is_final else ()
    keys = dict.fromkeys([*pen.keys, *traded, *given])
    archives = (
        regions[name].archive(quota, max_plans, (name, quota) in given) for name, quota in keys
    )
    phase1 = Plan.joined(instance, (regions[name].grouping(leading[name]) for name in leading))
    evaluations = sum(search.evaluations for search in pen.searches.values())
    return Outcome(
        mal_bound=MAL.value(pen.phase_one.bound, pen.nation),
        allocations=pen.allocations,
        leading=leading,
        phase1=Proposal(
            {d.label: d.units for d in phase1.districts},
            {d.label: d.seats for d in phase1.districts},
        ),
        archives=[archive for archive in archives if archive],
        evaluations=evaluations + (tradeoffs.evaluations if tradeoffs else 0),
        proofs=[*pen.split_bounds, *(proofs_of(tradeoffs) if tradeoffs else ())]
        if is_final
        else (),
    )


def _quotas_of_references(pen: Pen) -> list[RegionKey]:
    """List the quotas of the reference plans whose allocations the run could have chosen."""
    solve_input, settings = pen.solve_input, pen.settings
    if not solve_input.has_choice_of_allocation or settings.method == "paper":
        return []
    instance, keys = solve_input.instance, list[RegionKey]()
    for proposal in solve_input.proposals.values():
        plan = seated(instance, settings.rules, proposal, leading={})
        if plan.quota == settings.rules.total:
            keys += filter(
                pen.phase_one.allocator.is_possible, allocation_of(instance, plan).items()
            )
    return [key for key in keys if settings.only in (None, key[0])]


def packed(region: Region, labels: Labels) -> list[PackedPlan]:
    """Convert rows of labels to plans with their seats and every criterion, lowest MAL first."""
    return PlanPacker(region).pack(region.quota, labels)


def unpacked(region: Region, labels: Labels) -> ScoredPlan:
    """Convert one row of labels to a scored plan."""
    return PlanPacker(region).unpack(region.quota, labels)


class _RegionResults:
    """What a run has for the quotas of one region."""

    def __init__(self, pen: Pen, region: Region) -> None:
        self._pen, self._region, self._packer = pen, region, PlanPacker(region)
        self._problem = pen.problem(region)

    def grouping(self, quota: RegionQuota) -> Plan:
        """Give Phase I's solution."""
        labels = self._pen.phase_one.groupings[self._region.name, quota].labels
        return self._packer.unpack(quota, labels).plan

    def archive(
        self, quota: RegionQuota, max_plans: int | None, is_given: bool
    ) -> FoundArchive | None:
        """Join what Phase II and the fronts have for a quota. Returns None if neither drew it.

        The reference plans come too if it `is_given`, as the quota of one.
        """
        pen, packer, key = self._pen, self._packer, (self._region.name, quota)
        if quota.districts == 1:
            undivided = np.zeros((1, len(self._region.units)), np.int16)
            return FoundArchive(*key, True, False, packer.pack(quota, undivided))
        problem = self._problem._replace(districts=quota.districts, seats=quota.seats)
        search = pen.searches.get(key)
        whole = pen.tradeoffs.whole.get(key) if pen.tradeoffs else None
        on_fronts, beside = self._front_plans(quota)
        labels = on_fronts if whole is None else np.concatenate([on_fronts, whole])
        archive = search.archive if search else Archive.empty(problem)
        archive = archive.join([Archive.of(score(problem, labels)[0][:, problem.goals], labels)])
        given = search.given if search else None
        if is_given and not search:
            references = admitted(problem, pen.references(pen.region(key), problem))
            archive, given = archive.join([references]), references.vectors
        if not (search or len(archive)):
            return None
        archive = thin(problem, archive, min(pen.limit(key), max_plans or pen.limit(key)), given)
        # A proof takes the stored plans for the whole of a complete front.
        if not (pen.tradeoffs and pen.tradeoffs.is_complete((key[0], quota.districts))):
            archive = cut_down(problem, archive, pen.storable(key), given)
        miss = None
        if search and not len(archive) and search.miss is not None:
            miss = packer.unpack(quota, search.miss).scores
        exact = not archive.thinned and (whole is not None or bool(search and search.exhaustive))
        plans, found = packer.pack(quota, archive.labels), []
        if max_plans is None and len(beside):
            members = {plan.fingerprint for plan in plans}
            found = [plan for plan in packer.pack(quota, beside) if plan.fingerprint not in members]
        return FoundArchive(*key, exact, archive.thinned, plans, miss, found)

    def _front_plans(self, quota: RegionQuota) -> tuple[Labels, Labels]:
        """Give the plans on all of a quota's fronts, and on those that no archive stands for."""
        tradeoffs = self._pen.tradeoffs
        if not (tradeoffs and (place := tradeoffs.locate((self._region.name, quota)))):
            none = np.empty((0, len(self._region.units)), np.int16)
            return none, none
        (fronts, total), scope = place, tradeoffs.scope
        traded = range(1, len(scope.goals))
        apart = [at for at in traded if not {MAL, scope.goals[at]} <= set(scope.archive_goals)]
        return fronts.labels(total, traded), fronts.labels(total, apart)
