"""The first plans of each family of quotas: stored ones, references, and new ones if need be."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from mcpen.model.criteria import with_terms
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.query.search.candidates import Candidate, Candidates
from mcpen.solver.kernels.arrays import NONE, Flags, Floats, Ints, Labels
from mcpen.solver.phase2.starts import random_start, start_like
from mcpen.solver.region import draw_seed
from mcpen.solver.targeted.population import Population, front_rows
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem, are_leads

_MAX_LABELS = 1_000_000
"""For the plans that are read from one archive."""
_SAMPLE, _MAX_REFERENCES = 6, 8


class FamilyOpener:
    """What fills the populations of a claim's candidates."""

    def __init__(self, candidates: Candidates, random: np.random.Generator) -> None:
        self._candidates, self._random = candidates, random
        self._database, self._run = candidates.claim.scope.database, candidates.claim.scope.run
        self._units: dict[str, list[str]] = {}

    def has_stored(self, family: Sequence[Candidate]) -> bool:
        return (family[0].region, family[0].quota.districts) in self._stored

    def open(self, family: Sequence[Candidate]) -> None:
        """Give each quota of a family its population."""
        first, random = family[0], self._random
        target = self._candidates.target(first).for_quota(first.quota, {})
        made = np.array([*self._from_models(first, target), random_start(target.problem, random)])
        target = target.with_steps(made[0], draw_seed(random))
        populations = {}
        for candidate in family:
            limited = target.for_quota(candidate.quota, candidate.limits)
            candidate.population = Population(limited, made)
            candidate.is_new = not self.has_stored(family)
            populations[candidate.quota.seats] = candidate.population
        for seats, rows in self._stored.get((first.region, first.quota.districts), {}).items():
            nearest = min(populations, key=lambda total: abs(total - seats))
            is_own = nearest == seats or self._candidates.ignores_seats
            plans = self._read(first, populations[nearest].target, rows, is_own)
            populations[nearest].join(plans)
            populations[nearest].remember(plans.select(slice(_SAMPLE)))
        known = np.concatenate([made, *(p.nearest.labels for p in populations.values())])
        for population in populations.values():
            population.join(population.target.measured(known))

    @cached_property
    def _stored(self) -> dict[tuple[str, int], dict[int, Floats]]:
        """By region, districts and seats: each stored plan's id, then its values as stored."""
        groups: dict[tuple[str, int], dict[int, list[tuple[float, ...]]]] = {}
        rows = self._database.candidate_values(self._run, with_terms(self._run.scored))
        for row in sorted(rows):
            groups.setdefault(row[1:3], {}).setdefault(row[3], []).append((row[0], *row[4:]))
        return {
            key: {seats: np.array(by_seats[seats], np.float64) for seats in sorted(by_seats)}
            for key, by_seats in groups.items()
        }

    def _read(
        self, candidate: Candidate, target: TargetedProblem, rows: Floats, is_own: bool
    ) -> MeasuredPlans:
        """Read an archive's most promising plans, a random few first.

        If `is_own`, their stored values count, as their seats need not follow the seat rule.
        """
        values, limits = self._ticks(target, rows), target.records["limit"]
        over = (np.maximum(0, values - limits) / target.steps).sum(axis=1)
        within = np.flatnonzero(over == 0)
        front = within[front_rows(values[within, : target.axes])]
        # Stored values tell nothing of a query's pairs or distances.
        is_blind = self._candidates.claim.conditions.pairs or len(target.weights)
        nearest = np.lexsort([values[:, 0], over])[: None if is_blind else _SAMPLE]
        if target.has_flat_goal:
            leads = np.flatnonzero(are_leads(values[:, 0], over))
            nearest = np.append(leads[over[leads].argsort(kind="stable")[:_SAMPLE]], nearest)
        sample = self._random.permutation(len(rows))[:_SAMPLE]
        wanted = dict.fromkeys(np.concatenate([sample, front, nearest]).tolist())
        chosen = np.array(list(wanted)[: max(3 * _SAMPLE, _MAX_LABELS // target.units)])
        labels, is_stored = self._labels(candidate, rows[chosen, 0].astype(np.int64))
        plans, chosen = target.measured(labels), chosen[is_stored]
        if is_own:
            is_criterion = target.records["baseline"] == NONE
            plans.values[:, is_criterion] = values[chosen][:, is_criterion]
            pairs = target.problem.pairs
            kept = (labels[:, pairs["unit"]] == labels[:, pairs["other"]]) == pairs["together"]
            plans.shortfalls[kept.all(axis=1) & (plans.values <= limits).all(axis=1)] = 0
        return plans

    def _ticks(self, target: TargetedProblem, rows: Floats) -> Floats:
        """Convert stored values to signed ticks. Distances from other plans are left at 0."""
        quantities, values = (
            with_terms(self._run.scored),
            np.zeros((len(rows), len(target.records))),
        )
        for at, (criterion, sign, baseline) in enumerate(target.objectives):
            if not baseline:
                ticks = rows[:, 1 + quantities.index(criterion)]
                ticks = sign * ticks / float(criterion.tick(self._run.nation))
                values[:, at] = np.rint(ticks) if criterion.whole else ticks
        return values

    def _labels(self, candidate: Candidate, plan_ids: Ints) -> tuple[Labels, Flags]:
        """Read plans as rows of labels, and flag those that a live run has not dropped."""
        with self._database.snapshot():
            links = self._database.plan_district_ids(plan_ids.tolist())
            districts, rows = np.unique(links[:, 1], return_inverse=True)
            members = self._database.district_unit_keys(districts.tolist())
        keys = np.array([self._keys[unit] for unit in self._unit_ids(candidate)])
        order, count = keys.argsort(), candidate.quota.districts
        holds = np.zeros((len(districts), len(keys)), np.bool_)
        units = order[keys.searchsorted(members[:, 1], sorter=order)]
        holds[districts.searchsorted(members[:, 0]), units] = True
        labels = np.zeros((len(links) // count, len(keys)), np.int16)
        for number in range(count):
            labels[holds[rows[number::count]]] = number
        is_stored = np.isin(plan_ids, links[:, 0])
        return labels[links[::count, 0].searchsorted(plan_ids[is_stored])], is_stored

    @cached_property
    def _keys(self) -> dict[str, int]:
        return self._database.unit_keys(self._run)

    def _unit_ids(self, candidate: Candidate) -> list[str]:
        """List a region's units as the kernels number them."""
        if candidate.region not in self._units:
            self._units[candidate.region] = [u.id for u in candidate.bound_set.subproblem.units]
        return self._units[candidate.region]

    @cached_property
    def _models(self) -> list[Mapping[str, str]]:
        """The assignments of the plans that the query measures from, and of reference plans."""
        claim, instance = self._candidates.claim, self._candidates.instance
        objectives = claim.goal, *claim.conditions.ceilings
        models = [o.baseline.assignment for o in objectives if o.baseline]
        models.append({unit.id: unit.baseline for unit in instance.units if unit.baseline})
        names = [name for name in self._database.reference_ids(self._run) if name != PHASE_ONE]
        for name in sorted(names, key=lambda name: name != CURRENT)[:_MAX_REFERENCES]:
            models.append(self._database.load_reference(self._run, name).assignment)
        return [model for at, model in enumerate(models) if model not in models[:at]]

    def _from_models(self, candidate: Candidate, target: TargetedProblem) -> Iterator[Labels]:
        for model in self._models:
            if any(names := [model.get(unit, "") for unit in self._unit_ids(candidate)]):
                groups = np.unique(names, return_inverse=True)[1]
                yield start_like(target.problem, groups, self._random)
