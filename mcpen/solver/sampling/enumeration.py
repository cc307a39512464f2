"""The exact distribution of a region: every state, weighted by its spanning trees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mcpen.model.ensemble import PackedStates, RegionSamples
from mcpen.solver.kernels.arrays import MAX_MASK_UNITS, Floats, Ints, Labels, Records
from mcpen.solver.kernels.sampling import enumeration as kernels
from mcpen.solver.kernels.sampling.enumeration import StateSearch
from mcpen.solver.runner import Runner
from mcpen.solver.sampling.compiled_space import CompiledSpace
from mcpen.support.progress import Observer

_TASK_STATES, _TASK_STEPS = 50_000, 1_000_000
_SCORING_STEPS = 8
"""Scoring a state takes about as long as so many steps of the search."""


class ListingLimits(NamedTuple):
    """When to give up on listing a region."""

    states: int
    steps: int


class Batch(NamedTuple):
    """Some states: for each, the mask and the seats of every district that is not kept."""

    masks: Ints
    seats: Labels


@dataclass
class StateList:
    """The states of one region that have been listed so far."""

    compiled: CompiledSpace
    search: StateSearch
    batches: list[Batch] = field(default_factory=list)
    steps: int = 0

    def __len__(self) -> int:
        return sum(len(batch.masks) for batch in self.batches)

    @property
    def is_complete(self) -> bool:
        return not self.search.progress[0]["pending"]


def can_be_listed(compiled: CompiledSpace) -> bool:
    """Tell whether the region has few enough units, outside kept districts, to be listed."""
    return len(compiled.free_units) <= MAX_MASK_UNITS


def list_regions(
    regions: Sequence[CompiledSpace], limits: ListingLimits, runner: Runner, observer: Observer
) -> list[StateList | None]:
    """List the regions' states side by side. Gives None for a region that has too many."""
    lists = [StateList(compiled, _new_search(compiled)) for compiled in regions]

    def is_small(states: StateList) -> bool:
        return len(states) <= limits.states and states.steps <= limits.steps

    while going := [states for states in lists if is_small(states) and not states.is_complete]:
        observer.pulse()
        tasks = [_ListingTask(states.compiled, states.search) for states in going]
        for states, (search, batch, steps) in zip(going, runner(tasks), strict=True):
            states.search, states.steps = search, states.steps + steps
            states.batches += [batch] if len(batch.masks) else []
    return [states if is_small(states) else None for states in lists]


def weigh_states(name: str, states: StateList, runner: Runner, observer: Observer) -> RegionSamples:
    """Score the states of a complete list, and find their probabilities."""
    tasks = [_WeighingTask(states.compiled, states.search.nodes, batch) for batch in states.batches]
    results = []
    for result in runner(tasks):
        observer.pulse()
        results.append(result)
    blocks, ticks, parts = zip(*results, strict=True)
    logarithms = np.concatenate(parts)
    weights = np.exp(logarithms - logarithms.max())
    return RegionSamples(name, blocks, states.compiled.by_column(ticks), weights / weights.sum())


@dataclass(frozen=True)
class _ListingTask:
    """The next stretch of a search. It gives the search, the states found and the steps taken."""

    compiled: CompiledSpace
    search: StateSearch

    def run(self) -> tuple[StateSearch, Batch, int]:
        compiled, search = self.compiled, StateSearch(*(array.copy() for array in self.search))
        shape = _TASK_STATES, compiled.space.districts
        masks, seats = np.empty(shape, np.int64), np.empty(shape, np.int16)
        steps = kernels.list_states(compiled.space, search, _TASK_STEPS, masks, seats)
        rows = np.arange(search.progress[0]["listed"])
        if len(compiled.bounded.goals):
            steps += _SCORING_STEPS * len(rows)
            rows = rows[compiled.within_bounds(*_states(compiled, Batch(masks[rows], seats[rows])))]
        return search, Batch(masks[rows], seats[rows]), steps


@dataclass(frozen=True)
class _WeighingTask:
    """Some states to pack and score. It also gives the logarithms of their weights."""

    compiled: CompiledSpace
    nodes: Records
    batch: Batch

    def run(self) -> tuple[PackedStates, Floats, Floats]:
        districts, which = np.unique(self.batch.masks.ravel(), return_inverse=True)
        trees, matrix = np.empty(len(districts)), np.empty((MAX_MASK_UNITS, MAX_MASK_UNITS))
        kernels.count_trees(self.nodes, districts, matrix, trees)
        weights = trees[which].reshape(self.batch.masks.shape).sum(axis=1)
        states = _states(self.compiled, self.batch)
        return self.compiled.pack(*states), self.compiled.ticks(*states), weights


def _states(compiled: CompiledSpace, batch: Batch) -> tuple[Labels, Labels]:
    """Turn masks into each unit's district, with the kept districts put back."""
    count, districts = batch.masks.shape
    labels, seats = np.tile(compiled.labels, (count, 1)), np.tile(compiled.seats, (count, 1))
    seats[:, :districts] = batch.seats
    units = compiled.free_units
    free = np.zeros((count, len(units)), np.int16)
    for district in range(1, districts):
        octets = batch.masks[:, district].astype("<i8").view(np.uint8).reshape(count, 8)
        free += np.unpackbits(octets, 1, len(units), "little") * np.int16(district)
    labels[:, units] = free
    return labels, seats


def _new_search(compiled: CompiledSpace) -> StateSearch:
    space, units = compiled.space, compiled.free_units
    bit = {int(unit): at for at, unit in enumerate(units)}
    nodes = np.zeros(len(units), kernels.NODE)
    nodes["people"] = space.people[units]
    for tail, head in zip(space.tails.tolist(), space.heads.tolist(), strict=True):
        nodes["neighbours"][bit[tail]] |= 1 << bit[head]
    for one, other, together in space.pairs.tolist():
        partners = nodes["together" if together else "apart"]
        partners[bit[one]] |= 1 << bit[other]
        partners[bit[other]] |= 1 << bit[one]
    # Each district leaves at most a branch for each unit and for each number of seats.
    stack = np.zeros(space.districts * (len(units) + len(space.most)), kernels.BRANCH)
    stack[0] = 0, (1 << len(units)) - 1, compiled.seats[: space.districts].sum(), 1, 0
    progress = np.array([(1, 0)], kernels.PROGRESS)
    return StateSearch(nodes, stack, np.zeros(space.districts, kernels.BRANCH), progress)
