"""A neutral ensemble of one region: which states it has, and those that were listed or drawn."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from mcpen.model.plan import Plan
from mcpen.model.subproblem import Subproblem

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Table = NDArray[np.integer]

SamplingMethod = Literal["auto", "exact", "chain"]
MIN_SAMPLES_TO_MIX = 1_000
"""With fewer, R-hat is too noisy to wait for, so there is just one round."""


@dataclass(frozen=True)
class StateSpace:
    """The legal plans of a subproblem whose districts are near the region's people per seat.

    A state is a set of districts, each with its seats. Its probability is proportional to the
    product of its districts' numbers of spanning trees.
    """

    problem: Subproblem
    tolerance: Fraction
    """In percent. A district that is just this far off is within it."""
    known: Plan | None = field(default=None, compare=False)
    """A plan of the region to start from if no other state is found. It need not be a state."""

    @property
    def name(self) -> str:
        """The region's name for a message, or the map's if that is all one region."""
        instance = self.problem.instance
        return self.problem.region if len(instance.regions) > 1 else instance.name

    @cached_property
    def _people(self) -> int:
        return sum(unit.population for unit in self.problem.units)

    def people_range(self, seats: int) -> tuple[int, int]:
        """Give the fewest and the most people that a district with so many seats may have."""
        people = self._people
        ideal, slack = Fraction(people * seats, self.problem.quota.seats), self.tolerance / 100
        return max(0, math.ceil(ideal * (1 - slack))), min(people, math.floor(ideal * (1 + slack)))


@dataclass(frozen=True)
class PackedStates:
    """Some states of one region, compressed, as a large map's would not fit in memory."""

    count: int
    districts: int
    data: bytes = field(repr=False)
    """zlib of all the seats as little-endian 32-bit numbers, and then all the assignments."""

    @classmethod
    def of(cls, assignments: Table, seats: Table) -> PackedStates:
        """Pack each state's district for each unit, and its seats for each district."""
        count, districts = seats.shape
        raw = seats.astype("<u4").tobytes() + assignments.astype(_width(districts)).tobytes()
        return cls(count, districts, zlib.compress(raw, level=1))

    def unpack(self) -> tuple[Table, Table]:
        """Give the assignments and the seats, with a row for each state."""
        import numpy as np  # Slow to import.

        raw = zlib.decompress(self.data)
        seats = np.frombuffer(raw, "<u4", self.count * self.districts)
        assignments = np.frombuffer(raw, _width(self.districts), offset=seats.nbytes)
        return assignments.reshape(self.count, -1), seats.astype(np.int64).reshape(self.count, -1)


def _width(districts: int) -> str:
    return "u1" if districts <= 256 else "<u2"


@dataclass(frozen=True)
class RegionSamples:
    """Every state of a region with its probability, or the draws of several Markov chains.

    Units are in the order of `Instance.regions`, and districts are numbered from 0. The chains
    take turns: state i is draw i // chains of chain i % chains.
    """

    region: str
    blocks: tuple[PackedStates, ...] = field(repr=False)
    ticks: Mapping[str, NDArray[np.float64]] = field(repr=False)
    """What `Criterion.measure` gives for each state, by column, for criteria and their terms."""
    weights: NDArray[np.float64] | None = field(default=None, repr=False)
    """Each state's probability, if the region was listed. `EnsemblePart` may keep only some."""
    chains: int = 0
    thinning: int = 0
    """The steps that a chain took between two draws."""
    shared_start: bool = False
    """Whether some chains began at the same plan, as too few starts were found."""
    stuck: bool = False
    """Whether they kept to their starts in a way that R-hat may miss. They have not mixed then."""

    @property
    def exact(self) -> bool:
        """Whether the states come from a list of them all, and not from chains."""
        return self.weights is not None

    def __len__(self) -> int:
        return sum(block.count for block in self.blocks)

    def unpacked(self) -> Iterator[tuple[Table, Table]]:
        """Yield the assignments and the seats of a few states at a time."""
        return (block.unpack() for block in self.blocks)
