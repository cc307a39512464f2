"""A region's state space as the arrays that the kernels read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mcpen.model.criteria import Criterion, measurable, with_terms
from mcpen.model.ensemble import PackedStates, StateSpace
from mcpen.model.instance import Border, Pair
from mcpen.model.subproblem import Subproblem
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Flags, Floats, Ints, Labels, Problem, new_state
from mcpen.solver.kernels.sampling.buffers import Scoring, SpaceArrays
from mcpen.solver.kernels.sampling.scoring import score_states
from mcpen.solver.region import Region
from mcpen.support.components import components

_MAX_MERGED_UNITS, _MAX_WAYS = 128, 256


@dataclass(frozen=True)
class CompiledSpace:
    """All that a worker needs of a state space. Units are numbered from the largest."""

    space: SpaceArrays
    bounded: Problem
    """Its goals are the criteria that have a floor or a ceiling."""
    scored: Problem
    quantities: tuple[Criterion, ...]
    labels: Labels
    """The numbers of the kept districts for their units, and 0 for the others."""
    seats: Labels
    """The seats of the kept districts, after any legal share of the rest."""
    file_order: Ints
    """The units' numbers, in the order of `Instance.regions`."""

    @classmethod
    def of(cls, states: StateSpace) -> CompiledSpace:
        problem, instance = states.problem, states.problem.instance
        region = Region(instance, problem.rules, problem.region, problem.quota)
        number = {unit.id: at for at, unit in enumerate(region.units)}
        kept = [d for d in instance.kept_districts.values() if d.region == problem.region]
        free, seats = problem.quota.districts - len(kept), problem.quota.seats
        seats -= sum(district.seats for district in kept)
        labels = np.zeros(len(number), np.int16)
        for label, district in enumerate(kept, free):
            labels[[number[unit] for unit in district.units]] = label
        shares = [(seats + at) // free for at in range(free)] + [d.seats for d in kept]
        return cls(
            _space(states, number, free),
            _bounded(region, problem),
            region.problem(measurable(instance)),
            with_terms(measurable(instance)),
            labels,
            np.array(shares, np.int16),
            np.array([number[unit.id] for unit in instance.regions[problem.region]], np.int64),
        )

    @property
    def free_units(self) -> Ints:
        """The units that lie in no kept district."""
        return np.flatnonzero(self.labels < self.space.districts)

    def scoring(self) -> Scoring:
        """Make room for checking states against the floors and ceilings."""
        return Scoring(self.bounded, new_state(self.bounded))

    def within_bounds(self, labels: Labels, seats: Labels) -> Flags:
        """Check each state against the floors and ceilings."""
        goals = self.bounded.goals
        ticks, limits = _score(self.bounded, labels, seats)[:, goals], self.bounded.criteria[goals]
        return np.asarray(((limits["floor"] <= ticks) & (ticks <= limits["ceiling"])).all(axis=1))

    def ticks(self, labels: Labels, seats: Labels) -> Floats:
        """Measure each state, with a column for each of the `quantities`."""
        signed = _score(self.scored, labels, seats)
        columns = [arrays.position(quantity) for quantity in self.quantities]
        ticks: Floats = signed[:, columns] * [quantity.sign for quantity in self.quantities] + 0.0
        return ticks

    def by_column(self, ticks: Sequence[Floats]) -> dict[str, Floats]:
        """Join the results of several calls of `ticks`."""
        return {
            quantity.column: np.concatenate([part[:, at] for part in ticks])
            for at, quantity in enumerate(self.quantities)
        }

    def pack(self, labels: Labels, seats: Labels) -> PackedStates:
        return PackedStates.of(labels[:, self.file_order], seats)


def _score(problem: Problem, labels: Labels, seats: Labels) -> Floats:
    ticks = np.empty((len(labels), arrays.CRITERIA_COUNT))
    scoring = Scoring(problem, new_state(problem))
    score_states(scoring, np.ascontiguousarray(labels), np.ascontiguousarray(seats), ticks)
    return ticks


def _space(states: StateSpace, number: Mapping[str, int], districts: int) -> SpaceArrays:
    problem, instance = states.problem, states.problem.instance
    zones = instance.zones[problem.region]
    free = {unit for zone in zones for unit in zone}
    borders = [border for border in instance.inner_borders[problem.region] if free >= {*border}]
    # An edge that must be cut is in no district's trees, and lets zones trade seats.
    bridges = [(one[0], other[0]) for one, other in pairwise(zones)]
    tails, heads = _both_ways(number, [*borders, *bridges])
    pairs = [pair for pair in problem.pairs if free >= {pair.a, pair.b}]
    pairs += [Pair(a, b, together=False) for a, b in bridges]
    rules = np.array([(number[a], number[b], rule) for a, b, rule in pairs], arrays.PAIR)
    joined = rules[rules["together"]]
    zone_numbers = np.zeros(len(number), np.int64)
    for at, zone in enumerate(zones):
        zone_numbers[[number[unit] for unit in zone]] = at
    fewest, most = zip(*map(states.people_range, range(problem.quota.seats + 1)), strict=True)
    return SpaceArrays(
        people=np.array([unit.population for unit in problem.units], np.int64),
        starts=np.searchsorted(tails, np.arange(len(number) + 1)).astype(np.uint32),
        tails=tails.astype(np.uint32),
        heads=heads.astype(np.uint32),
        pairs=rules,
        areas=components(len(number), joined["unit"], joined["other"]),
        zones=zone_numbers,
        fewest=np.array(fewest, np.int64),
        most=np.array(most, np.int64),
        districts=districts,
        min_seats=problem.rules.min_seats,
        max_seats=problem.rules.max_seats,
        max_units=_MAX_MERGED_UNITS,
        max_ways=_MAX_WAYS,
        metropolized=True,
    )


def _both_ways(number: Mapping[str, int], borders: Iterable[Border]) -> tuple[Ints, Ints]:
    """List each edge from both of its ends, sorted."""
    ends = np.array([(number[a], number[b]) for a, b in borders], np.int64).reshape(-1, 2)
    tails, heads = ends.ravel(), ends[:, ::-1].ravel()
    order = np.lexsort((heads, tails))
    return tails[order], heads[order]


def _bounded(region: Region, problem: Subproblem) -> Problem:
    """Set the ceilings. As in a solve, they do not bind a region that is one district."""
    ceilings = problem.ceilings if problem.quota.districts > 1 else {}
    bounded = region.problem(list(dict.fromkeys(objective.criterion for objective in ceilings)))
    for objective, highest in ceilings.items():
        limits = bounded.criteria[arrays.position(objective.criterion)]
        if objective.is_reversed:
            limits["floor"] = -highest
        else:
            limits["ceiling"] = highest
    return bounded
