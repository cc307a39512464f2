"""What a run has found so far, in the form in which it is stored."""

from collections.abc import Iterator

import numpy as np

from mcpen.model.criteria import MAL, measurable
from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.packing import DistrictUnits, PackedPlan
from mcpen.model.plan import District, Plan, Proposal, fingerprint_of, sorted_ids_digest
from mcpen.model.rules import Allocation
from mcpen.model.scoring import ScoredPlan
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.pen import Key, Pen
from mcpen.solver.phase2.thinning import thin
from mcpen.solver.region import Region, score

_SMALL_ARCHIVE = 2_000


def outcome_of(pen: Pen, most_plans: int | None = None) -> Outcome:
    """`most_plans` is shared among the large archives, and thins them beyond their own limit."""
    large = sum(search.size > _SMALL_ARCHIVE for search in pen.searches.values())
    most_plans = most_plans and max(_SMALL_ARCHIVE // 2, most_plans // max(1, large))
    leading = pen.leading()
    return Outcome(
        mal_bound=MAL.value(pen.first.bound, pen.nation),
        allocations=pen.allocations,
        leading=leading,
        phase1=_phase_one_plan(pen, leading),
        archives=[archive for key in pen.keys if (archive := _archive(pen, key, most_plans))],
        evaluations=sum(search.evaluations for search in pen.searches.values()),
    )


def _archive(pen: Pen, key: Key, most_plans: int | None) -> FoundArchive | None:
    region = pen.region(key)
    if region.share.districts == 1:
        return FoundArchive(
            *key, True, False, packed(region, pen.first.groupings[key].labels[None])
        )
    if not (search := pen.searches.get(key)):
        return None
    limit = min(search.limit, most_plans or search.limit)
    archive, miss = thin(search.problem, search.archive, limit), None
    if not len(archive) and search.miss is not None:
        miss = unpacked(region, search.miss).scores
    exact = search.exhaustive and not archive.thinned
    return FoundArchive(*key, exact, archive.thinned, packed(region, archive.labels), miss)


def _phase_one_plan(pen: Pen, allocation: Allocation) -> Proposal:
    parts = [unpacked(pen.region(k), pen.first.groupings[k].labels) for k in allocation.items()]
    districts = Plan.joined(pen.brief.instance, (part.plan for part in parts)).districts
    return Proposal({d.label: d.units for d in districts}, {d.label: d.seats for d in districts})


def unpacked(region: Region, labels: Labels) -> ScoredPlan:
    (plan,) = packed(region, labels[None])
    districts = (
        District(str(number), frozenset(footprint.units), seats)
        for number, (footprint, seats) in enumerate(zip(plan.districts, plan.seats, strict=True), 1)
    )
    return ScoredPlan(Plan(tuple(districts)), plan.scores)


def packed(region: Region, labels: Labels) -> list[PackedPlan]:
    """Rows of labels as plans with their seats and every criterion, lowest MAL first."""
    criteria = measurable(region.instance)
    problem = region.problem(criteria)
    ticks, seats = score(problem, labels)
    order = np.lexsort(ticks.T[::-1])
    values = [
        criterion.values((criterion.sign * ticks[order, goal]).tolist(), region.nation)
        for criterion, goal in zip(criteria, problem.goals, strict=True)
    ]
    columns, plans = [criterion.column for criterion in criteria], []
    for districts, own_seats, scores in zip(
        _districts(region, labels[order]),
        seats[order].tolist(),
        zip(*values, strict=True),
        strict=True,
    ):
        footprints = [footprint for _, _, footprint in districts]
        given = [own_seats[label] for _, label, _ in districts]
        fingerprint = fingerprint_of(zip((f.digest for f in footprints), given, strict=True))
        plans.append(
            PackedPlan(fingerprint, footprints, given, dict(zip(columns, scores, strict=True)))
        )
    return plans


def _districts(region: Region, labels: Labels) -> Iterator[list[tuple[int, int, DistrictUnits]]]:
    """For each plan, each district's largest unit, label and footprint, in numbered order."""
    ids = np.array([unit.id for unit in region.units], object)
    people = np.array([unit.population for unit in region.units])
    by_id, known = np.argsort(ids).astype(np.int32), dict[bytes, tuple[int, DistrictUnits]]()
    for row in labels:
        members, start, districts = by_id[row[by_id].argsort(kind="stable")].tobytes(), 0, []
        for label, size in enumerate(np.bincount(row).tolist()):
            key, start = (
                members[start : start + size * by_id.itemsize],
                start + size * by_id.itemsize,
            )
            if key not in known:  # The plans of an archive share most of their districts.
                own = np.frombuffer(key, by_id.dtype)
                units, largest = ids[own].tolist(), int(own.min())
                digest = sorted_ids_digest(units)
                known[key] = (
                    largest,
                    DistrictUnits(digest, units, int(people[own].sum()), ids[largest]),
                )
            largest, footprint = known[key]
            districts.append((largest, label, footprint))
        yield sorted(districts)
