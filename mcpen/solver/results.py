"""What a run has found so far, in the form in which it is stored."""

from collections.abc import Iterator

import numpy as np

from mcpen.model.criteria import MAL, measurable, with_terms
from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.packing import DistrictUnits, PackedPlan
from mcpen.model.plan import District, Plan, Proposal, fingerprint_of, sorted_ids_digest
from mcpen.model.rules import Allocation
from mcpen.model.scoring import ScoredPlan
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.pen import ArchiveKey, Pen
from mcpen.solver.phase2.thinning import thin
from mcpen.solver.region import Region, score

_SMALL_ARCHIVE = 2_000


def outcome_of(pen: Pen, max_plans: int | None = None) -> Outcome:
    """Collect a run's results. `max_plans` is split among the large archives, and thins them."""
    large = sum(search.size > _SMALL_ARCHIVE for search in pen.searches.values())
    max_plans = max_plans and max(_SMALL_ARCHIVE // 2, max_plans // max(1, large))
    leading = pen.leading()
    return Outcome(
        mal_bound=MAL.value(pen.phase_one.bound, pen.nation),
        allocations=pen.allocations,
        leading=leading,
        phase1=_phase_one_plan(pen, leading),
        archives=[archive for key in pen.keys if (archive := _archive(pen, key, max_plans))],
        evaluations=sum(search.evaluations for search in pen.searches.values()),
    )


def _archive(pen: Pen, key: ArchiveKey, max_plans: int | None) -> FoundArchive | None:
    region = pen.region(key)
    if region.quota.districts == 1:
        return FoundArchive(
            *key, True, False, packed(region, pen.phase_one.groupings[key].labels[None])
        )
    if not (search := pen.searches.get(key)):
        return None
    limit = min(search.limit, max_plans or search.limit)
    archive, miss = thin(search.problem, search.archive, limit), None
    if not len(archive) and search.miss is not None:
        miss = unpacked(region, search.miss).scores
    exact = search.exhaustive and not archive.thinned
    return FoundArchive(*key, exact, archive.thinned, packed(region, archive.labels), miss)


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
