"""A region with its quota of districts and seats, in the form that the kernels work on."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcpen.model.bounds import Bound
from mcpen.model.criteria import CRITERIA, Criterion
from mcpen.model.instance import Instance, Unit, largest_first
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.seats import Nation
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.kernels.criteria import score_plans
from mcpen.solver.region_arrays import RegionArrays, region_arrays


@dataclass(frozen=True)
class Region:
    """One region of an instance, with the quota that it is to be divided for."""

    instance: Instance
    rules: Rules
    name: str
    quota: RegionQuota

    @property
    def units(self) -> list[Unit]:
        """The region's units, largest first, as the kernels number them."""
        return self._numbered[0]

    @property
    def nation(self) -> Nation:
        return Nation(self.instance.population, self.rules.seats)

    def random(self, seed: int, purpose: str) -> np.random.Generator:
        """Start a separate random stream, so that no search depends on what else the run does."""
        digest = hashlib.sha256(f"{seed} {purpose} {self.quota} {self.name}".encode()).digest()
        return np.random.default_rng(int.from_bytes(digest))

    def problem(self, goals: Sequence[Criterion], bounds: Sequence[Bound] = ()) -> Problem:
        """Build the kernels' input for trading off `goals` within `bounds`."""
        criteria = np.zeros(arrays.CRITERIA_COUNT, arrays.CRITERION)
        criteria["floor"], criteria["ceiling"], criteria["step"] = -np.inf, np.inf, 1
        positions = np.array([arrays.position(goal) for goal in goals], np.int64)
        criteria["wanted"][positions] = True
        for bound in bounds:
            limits = criteria[arrays.position(bound.criterion)]
            highest = bound.highest_ticks(self.nation)
            limits["wanted"] = True
            if bound.sign == bound.criterion.sign:
                limits["ceiling"] = min(limits["ceiling"], highest)
            else:
                limits["floor"] = max(limits["floor"], -highest)
        wanted, graph = criteria["wanted"], self._arrays
        for criterion in CRITERIA:  # Terms are computed along with their criterion.
            if any(wanted[arrays.position(term)] for term in criterion.terms):
                wanted[arrays.position(criterion)] = True
        subdivisions = int(graph.attributes["subdivision"].max() + 1)
        baselines = int(graph.attributes["baseline"].max() + 1)
        return Problem(
            units=graph.units,
            borders=graph.borders,
            attributes=graph.attributes,
            pairs=graph.pairs,
            subdivisions=subdivisions if wanted[arrays.SPLITS] else 0,
            baselines=baselines if wanted[arrays.MOVED] else 0,
            tallied=bool(len(graph.pairs) or wanted[list(arrays.TALLIED)].any()),
            criteria=criteria,
            goals=positions,
            districts=self.quota.districts,
            seats=self.quota.seats,
            min_seats=self.rules.min_seats,
            max_seats=self.rules.max_seats,
            nation_people=self.nation.people,
            nation_seats=self.nation.seats,
        )

    @property
    def _arrays(self) -> RegionArrays:
        return self._numbered[1]

    @cached_property
    def _numbered(self) -> tuple[list[Unit], RegionArrays]:
        """The units and their arrays, which all quotas and all stages of a run share."""
        instance, key = self.instance, (RegionArrays, self.name)
        if key not in instance.derived:
            units = largest_first(instance.regions[self.name])
            instance.derived[key] = units, region_arrays(instance, self.name, units)
        numbered: tuple[list[Unit], RegionArrays] = instance.derived[key]
        return numbered


def score(problem: Problem, labels: Labels) -> tuple[Floats, Labels]:
    """Score each plan: its signed ticks on the problem's criteria, and its districts' seats."""
    ticks = np.empty((len(labels), arrays.CRITERIA_COUNT))
    seats = np.empty((len(labels), problem.districts), np.int16)
    score_plans(problem, new_state(problem), np.ascontiguousarray(labels), ticks, seats)
    return ticks, seats


def draw_seed(random: np.random.Generator) -> int:
    return int(random.integers(2**63))


def log_uniform(ends: tuple[float, float], random: np.random.Generator) -> float:
    """Draw a number whose logarithm is uniform."""
    low, high = math.log(ends[0]), math.log(ends[1])
    return math.exp(low + (high - low) * random.random())  # Thrice as fast as `random.uniform`.
