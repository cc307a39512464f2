"""A region and quota with a query's objectives, in the form that the kernels work on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Ceilings, Objective
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import (
    NONE,
    Flags,
    Floats,
    Ints,
    Labels,
    Problem,
    Records,
    new_state,
)
from mcpen.solver.kernels.targeted.objectives import OBJECTIVE, Baselines, measure_plans
from mcpen.solver.phase2.annealing import with_steps
from mcpen.solver.region import Region


class MeasuredPlans(NamedTuple):
    """Connected partitions of a region, with their values under one quota's seats."""

    labels: Labels
    values: Floats
    """Signed ticks, by plan and objective."""
    shortfalls: Floats
    """How far each is from keeping the pairs and the limits, in steps."""

    @classmethod
    def joined(cls, *parts: MeasuredPlans) -> MeasuredPlans:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def select(self, rows: Ints | slice) -> MeasuredPlans:
        return MeasuredPlans(self.labels[rows], self.values[rows], self.shortfalls[rows])


def are_leads(goals: Floats, shortfalls: Floats) -> Flags:
    """Flag the plans that miss the limits, but beat on the goal all those that keep them."""
    return np.asarray(goals < goals[shortfalls == 0].min(initial=math.inf))


@dataclass(frozen=True)
class TargetedProblem:
    """What to search for in one region and quota."""

    problem: Problem
    objectives: tuple[Objective, ...]
    axes: int
    """Plans are traded off on the first so many objectives. The others only have limits."""
    records: Records
    """An `OBJECTIVE` for each objective."""
    origins: Ints
    """This and the next are as in `Baselines`."""
    weights: Ints

    @classmethod
    def of(cls, region: Region, objectives: Sequence[Objective], axes: int) -> TargetedProblem:
        """Restate objectives for a region, with no limits and no steps as yet."""
        problem = region.problem([o.criterion for o in objectives if not o.baseline])
        distances = [objective for objective in objectives if objective.baseline]
        rows = [
            (
                arrays.position(o.criterion),
                o.sign * o.criterion.sign,
                distances.index(o) if o.baseline else NONE,
                math.inf,
                1,
            )
            for o in objectives
        ]
        origins, weights = np.zeros((2, len(distances), len(region.units)), np.int64)
        for row, objective in enumerate(distances):
            names = [objective.origin(unit) or "" for unit in region.units]
            origins[row] = problem.subdivisions + np.unique(names, return_inverse=True)[1]
            weights[row] = [objective.weight(unit) for unit in region.units]
            weights[row] *= np.array(names) != ""
        return cls(problem, tuple(objectives), axes, np.array(rows, OBJECTIVE), origins, weights)

    @property
    def units(self) -> int:
        return len(self.problem.units)

    @property
    def steps(self) -> Floats:
        """How much one move tends to change each objective."""
        return self.records["step"]

    @property
    def is_forced(self) -> bool:
        """Whether there is only one partition."""
        return self.problem.districts in (1, self.units)

    @property
    def has_flat_goal(self) -> bool:
        """Whether most moves leave the goal as it is, so that it gives annealing no slope."""
        return self.records["criterion"][0] in (arrays.G, arrays.SPLITS, arrays.MINORITY)

    def for_quota(self, quota: RegionQuota, limits: Ceilings) -> TargetedProblem:
        """Set the districts and seats, and the limits that a plan must keep."""
        records = self.records.copy()
        records["limit"] = [limits.get(objective, math.inf) for objective in self.objectives]
        problem = self.problem._replace(districts=quota.districts, seats=quota.seats)
        return replace(self, problem=problem, records=records)

    def with_steps(self, labels: Labels, seed: int) -> TargetedProblem:
        """Measure each objective's step on a random walk from `labels`."""
        if self.is_forced:
            return self
        problem, records = with_steps(self.problem, labels, seed), self.records.copy()
        records["step"] = problem.criteria["step"][records["criterion"]]
        records["step"][records["baseline"] != NONE] = np.maximum(1, self.weights.mean(axis=1))
        return replace(self, problem=problem, records=records)

    def new_baselines(self) -> Baselines:
        """Allocate the arrays that follow one plan's distances."""
        problem, rows = self.problem, len(self.weights)
        width = int(self.origins.max(initial=problem.subdivisions)) + 1
        size = max(problem.districts, width - problem.subdivisions)
        matches = np.zeros((rows, size), arrays.MATCH)
        matches["row"] = matches["column"] = NONE
        offsets = self.weights.sum(axis=1) - problem.units["people"].sum()
        overlaps = np.zeros((rows, problem.districts, width), np.int64)
        return Baselines(self.origins, self.weights, offsets, overlaps, matches)

    def measured(self, labels: Labels) -> MeasuredPlans:
        """Give out the seats by the seat rule, and measure each plan."""
        labels = np.ascontiguousarray(labels)
        values, shortfalls = np.empty((len(labels), len(self.records))), np.empty(len(labels))
        if len(labels):
            state, baselines = new_state(self.problem), self.new_baselines()
            measure_plans(self.problem, state, baselines, self.records, labels, values, shortfalls)
        return MeasuredPlans(labels, values, shortfalls)
