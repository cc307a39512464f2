"""A region with its share of districts and seats, in the form that the kernels work on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcpen.model.bounds import Bound
from mcpen.model.criteria import CRITERIA, Criterion
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.seats import Nation
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.kernels.criteria import score_plans
from mcpen.solver.region_arrays import RegionArrays, region_arrays


@dataclass(frozen=True)
class Region:
    instance: Instance
    rules: Rules
    name: str
    share: RegionQuota

    @cached_property
    def units(self) -> list[Unit]:
        """Largest first, as the kernels number them."""
        return sorted(self.instance.regions[self.name], key=lambda unit: unit.size_order)

    @property
    def nation(self) -> Nation:
        return Nation(self.instance.population, self.rules.seats)

    def random(self, seed: int, purpose: str) -> np.random.Generator:
        """A stream of its own, so that no search depends on what else the run does."""
        digest = hashlib.sha256(f"{seed} {purpose} {self.share} {self.name}".encode()).digest()
        return np.random.default_rng(int.from_bytes(digest))

    def problem(self, goals: Sequence[Criterion], bounds: Sequence[Bound] = ()) -> Problem:
        criteria = np.zeros(arrays.CRITERIA_COUNT, arrays.CRITERION)
        criteria["floor"], criteria["ceiling"], criteria["step"] = -np.inf, np.inf, 1
        positions = np.array([CRITERIA.index(goal) for goal in goals], np.int64)
        criteria["wanted"][positions] = True
        for bound in bounds:
            own, highest = (
                criteria[CRITERIA.index(bound.criterion)],
                bound.highest_ticks(self.nation),
            )
            own["wanted"] = True
            if bound.sign == bound.criterion.sign:
                own["ceiling"] = min(own["ceiling"], highest)
            else:
                own["floor"] = max(own["floor"], -highest)
        wanted, chart = criteria["wanted"], self._chart
        return Problem(
            chart.units,
            chart.borders,
            chart.traits,
            chart.pairs,
            int(chart.traits["subdivision"].max() + 1) if wanted[arrays.SPLITS] else 0,
            int(chart.traits["baseline"].max() + 1) if wanted[arrays.MOVED] else 0,
            bool(len(chart.pairs) or wanted[arrays.SPLITS :].any()),
            criteria,
            positions,
            *self.share,
            self.rules.min_seats,
            self.rules.max_seats,
            *self.nation,
        )

    @cached_property
    def _chart(self) -> RegionArrays:
        return region_arrays(self.instance, self.name, self.units)


def score(problem: Problem, labels: Labels) -> tuple[Floats, Labels]:
    """The signed ticks of each plan on every criterion, and the seats of its districts."""
    ticks = np.empty((len(labels), arrays.CRITERIA_COUNT))
    seats = np.empty((len(labels), problem.districts), np.int16)
    score_plans(problem, new_state(problem), np.ascontiguousarray(labels), ticks, seats)
    return ticks, seats


def draw_seed(random: np.random.Generator) -> int:
    return int(random.integers(2**63))
