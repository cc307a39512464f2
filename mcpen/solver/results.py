"""What a run has found so far, in the form in which it is stored."""

from collections.abc import Iterator

import numpy as np

from mcpen.model.criteria import MAL, measurable, with_terms
from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.packing import DistrictUnits, PackedPlan
from mcpen.model.plan import District, Plan, Proposal, fingerprint_of, sorted_ids_digest
from mcpen.model.rules import Allocation, RegionKey
from mcpen.model.scoring import ScoredPlan
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.pen import Pen
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.thinning import thin
from mcpen.solver.region import Region, score
from mcpen.solver.tradeoffs.proofs import proofs_of

_SMALL_ARCHIVE = 2_000


def outcome_of(pen: Pen, max_plans: int | None = None) -> Outcome:
    """Collect a run's results.

    An unfinished run gives `max_plans`, which is split among the large archives and thins them. Its
    fronts and proofs wait in its checkpoint, as what is stored of them would stay for good.
    """
    is_final, tradeoffs, leading = max_plans is None, pen.tradeoffs, pen.leading()
    large = sum(search.size > _SMALL_ARCHIVE for search in pen.searches.values())
    max_plans = max_plans and max(_SMALL_ARCHIVE // 2, max_plans // max(1, large))
    keys = dict.fromkeys([*pen.keys, *(tradeoffs.scope.rooms if tradeoffs and is_final else ())])
    evaluations = sum(search.evaluations for search in pen.searches.values())
    return Outcome(
        mal_bound=MAL.value(pen.phase_one.bound, pen.nation),
        allocations=pen.allocations,
        leading=leading,
        phase1=_phase_one_plan(pen, leading),
        archives=[archive for key in keys if (archive := _archive(pen, key, max_plans))],
        evaluations=evaluations + (tradeoffs.evaluations if tradeoffs else 0),
        proofs=list(proofs_of(tradeoffs)) if tradeoffs and is_final else (),
    )


def _archive(pen: Pen, key: RegionKey, max_plans: int | None) -> FoundArchive | None:
    """Join what Phase II and the fronts have for one quota. Returns None if neither drew it."""
    region, search = pen.region(key), pen.searches.get(key)
    if region.quota.districts == 1:
        undivided = np.zeros((1, len(region.units)), np.int16)
        return FoundArchive(*key, True, False, packed(region, undivided))
    problem = search.problem if search else pen.problem(region)
    whole = pen.tradeoffs.whole.get(key) if pen.tradeoffs else None
    on_fronts, beside = _front_plans(pen, key)
    labels = on_fronts if whole is None else np.concatenate([on_fronts, whole])
    archive = search.archive if search else Archive.empty(problem)
    archive = archive.join([Archive.of(score(problem, labels)[0][:, problem.goals], labels)])
    if not (search or len(archive)):
        return None
    archive = thin(problem, archive, min(pen.limit(region), max_plans or pen.limit(region)))
    miss = None
    if search and not len(archive) and search.miss is not None:
        miss = unpacked(region, search.miss).scores
    is_whole = whole is not None or bool(search and search.exhaustive)
    plans, found = packed(region, archive.labels), []
    if max_plans is None and len(beside := _without(beside, archive.labels)):
        members = {plan.fingerprint for plan in plans}
        found = [plan for plan in packed(region, beside) if plan.fingerprint not in members]
    return FoundArchive(*key, is_whole and not archive.thinned, archive.thinned, plans, miss, found)


def _front_plans(pen: Pen, key: RegionKey) -> tuple[Labels, Labels]:
    """Give the plans on all of a quota's fronts, and on those that its archive cannot stand for."""
    if not (pen.tradeoffs and (place := pen.tradeoffs.locate(key))):
        none = np.empty((0, len(pen.region(key).units)), np.int16)
        return none, none
    (fronts, total), scope = place, pen.tradeoffs.scope
    traded = range(1, len(scope.goals))
    apart = [at for at in traded if not {MAL, scope.goals[at]} <= set(scope.archive_goals)]
    return fronts.labels(total, traded), fronts.labels(total, apart)


def _without(labels: Labels, others: Labels) -> Labels:
    known = {row.tobytes() for row in others}
    return labels[np.array([row.tobytes() not in known for row in labels], np.bool_)]


def _phase_one_plan(pen: Pen, allocation: Allocation) -> Proposal:
    parts = [unpacked(pen.region(k), pen.phase_one.groupings[k].labels) for k in allocation.items()]
    districts = Plan.joined(pen.solve_input.instance, (part.plan for part in parts)).districts
    return Proposal({d.label: d.units for d in districts}, {d.label: d.seats for d in districts})


def unpacked(region: Region, labels: Labels) -> ScoredPlan:
    """Convert one row of labels to a scored plan."""
    (plan,) = packed(region, labels[None])
    districts = (
        District(str(number), frozenset(district_units.units), seats)
        for number, (district_units, seats) in enumerate(
            zip(plan.districts, plan.seats, strict=True), 1
        )
    )
    return ScoredPlan(Plan(tuple(districts)), plan.scores)


def packed(region: Region, labels: Labels) -> list[PackedPlan]:
    """Convert rows of labels to plans with their seats and every criterion, lowest MAL first."""
    criteria = with_terms(measurable(region.instance))
    problem = region.problem(criteria)
    ticks, seats = score(problem, labels)
    order = np.lexsort(ticks.T[::-1])
    values = [
        criterion.values((criterion.sign * ticks[order, goal]).tolist(), region.nation)
        for criterion, goal in zip(criteria, problem.goals, strict=True)
    ]
    columns, plans = [criterion.column for criterion in criteria], []
    for districts, seats_by_label, scores in zip(
        _districts(region, labels[order]),
        seats[order].tolist(),
        zip(*values, strict=True),
        strict=True,
    ):
        units = [district_units for _, _, district_units in districts]
        given = [seats_by_label[label] for _, label, _ in districts]
        fingerprint = fingerprint_of(zip((f.digest for f in units), given, strict=True))
        plans.append(PackedPlan(fingerprint, units, given, dict(zip(columns, scores, strict=True))))
    return plans


def _districts(region: Region, labels: Labels) -> Iterator[list[tuple[int, int, DistrictUnits]]]:
    """Yield each plan's districts in numbered order, as largest unit, label and units."""
    ids = np.array([unit.id for unit in region.units], object)
    people = np.array([unit.population for unit in region.units])
    by_id, known = np.argsort(ids).astype(np.int32), dict[bytes, tuple[int, DistrictUnits]]()
    for row in labels:
        members, start, districts = by_id[row[by_id].argsort(kind="stable")].tobytes(), 0, []
        for label, size in enumerate(np.bincount(row).tolist()):
            end = start + size * by_id.itemsize
            key, start = members[start:end], end
            if key not in known:  # The plans of an archive share most of their districts.
                positions = np.frombuffer(key, by_id.dtype)
                units, largest = ids[positions].tolist(), int(positions.min())
                digest = sorted_ids_digest(units)
                known[key] = (
                    largest,
                    DistrictUnits(digest, units, int(people[positions].sum()), ids[largest]),
                )
            largest, district_units = known[key]
            districts.append((largest, label, district_units))
        yield sorted(districts)
