"""Finding a state for each chain to start from, far from those of the others."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from mcpen.model.ensemble import StateSpace
from mcpen.solver.kernels.sampling.buffers import COUNTERS, Forest, new_merger
from mcpen.solver.kernels.sampling.repair import repair
from mcpen.solver.runner import Runner
from mcpen.solver.sampling.compiled_space import CompiledSpace
from mcpen.support.progress import Observer

_TASK_WORK, _MAX_TASKS = 10_000_000, 20
_WORK_PER_PAIR_OF_UNITS = 2_000
"""A small map has few plans, and is given up on sooner."""


def find_starts(
    states: StateSpace,
    compiled: CompiledSpace,
    count: int,
    random: np.random.Generator,
    runner: Runner,
    observer: Observer,
) -> list[Forest]:
    """Repair `count` random plans into states. If some fail, try the known plan too."""
    plans = [random_plan(compiled, random) for _ in range(count)]
    starts = _repaired(compiled, plans, runner, observer)
    if len(starts) < count and (known := _known_plan(states, compiled, random)):
        starts += _repaired(compiled, [known], runner, observer)
    return starts


def _repaired(
    compiled: CompiledSpace, plans: list[Forest], runner: Runner, observer: Observer
) -> list[Forest]:
    found = []
    for done in range(_MAX_TASKS):
        observer.progress(done / _MAX_TASKS)
        observer.pulse()
        results = list(runner([_RepairTask(compiled, plan) for plan in plans]))
        found += [plan for plan, is_state in results if is_state]
        if not (plans := [plan for plan, is_state in results if not is_state]):
            break
    return found


@dataclass(frozen=True)
class _RepairTask:
    """A stretch of annealing. It gives the plan, and whether that is now a state."""

    compiled: CompiledSpace
    plan: Forest

    def run(self) -> tuple[Forest, bool]:
        space, plan = self.compiled.space, deepcopy(self.plan)
        room = new_merger(space, len(plan.seats)), deepcopy(plan)
        work = min(_TASK_WORK, _WORK_PER_PAIR_OF_UNITS * len(plan.labels) ** 2)
        return plan, repair(space, self.compiled.scoring(), plan, *room, work)


def random_plan(compiled: CompiledSpace, random: np.random.Generator) -> Forest:
    """Grow districts around random units, drawn by their people."""
    units = compiled.free_units
    chances = compiled.space.people[units] + 1.0
    roots = random.choice(units, compiled.space.districts, replace=False, p=chances / chances.sum())
    return _grow(compiled, roots.tolist(), {}, random)


def _known_plan(
    states: StateSpace, compiled: CompiledSpace, random: np.random.Generator
) -> Forest | None:
    """Copy the known plan, as far as its districts are connected and its seats are legal."""
    if not states.known:
        return None
    units, assignment = states.problem.units, states.known.assignment
    wanted = {at: assignment.get(units[at].id) for at in compiled.free_units.tolist()}
    roots = {label: at for at, label in reversed(wanted.items()) if label is not None}
    if len(roots) != (count := compiled.space.districts):
        return None
    plan = _grow(compiled, list(roots.values()), wanted, random)
    seats_of = {district.label: district.seats for district in states.known.districts}
    seats, rules = [seats_of[label] for label in roots], states.problem.rules
    legal = rules.min_seats <= min(seats) and max(seats) <= rules.max_seats
    if legal and sum(seats) == plan.seats[:count].sum():
        plan.seats[:count] = seats
    return plan


def _grow(
    compiled: CompiledSpace,
    roots: Sequence[int],
    wanted: Mapping[int, str | None],
    random: np.random.Generator,
) -> Forest:
    """Grow a tree from each root, breadth first. Units that are `wanted` with it come first."""
    space = compiled.space
    starts, heads = space.starts.tolist(), space.heads.tolist()
    labels, parents = compiled.labels.copy(), np.arange(len(compiled.labels), dtype=np.uint32)
    seen = set()
    queue = deque((root, root) for root in roots)
    labels[roots] = range(len(roots))
    later: deque[tuple[int, int]] = deque()
    while queue or later:
        unit, parent = (queue or later).popleft()
        if unit not in seen:
            seen.add(unit)
            labels[unit], parents[unit] = labels[parent], parent
            for other in heads[starts[unit] : starts[unit + 1]]:
                (queue if wanted.get(other) == wanted.get(unit) else later).append((other, unit))
    counters = np.zeros(1, COUNTERS)
    counters["rng"] = random.integers(2**63)
    counters["cut"] = (labels[space.tails] != labels[space.heads]).sum() // 2
    return Forest(labels, compiled.seats.copy(), parents, counters)
