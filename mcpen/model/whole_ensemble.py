"""An ensemble for all the regions of a plan: its definition, and the plans that it holds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from mcpen.model.ensemble import MIN_SAMPLES_TO_MIX, RegionSamples, SamplingMethod
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Ceilings

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Cell = TypeVar("Cell", bound="np.generic")


@dataclass(frozen=True)
class RegionDefinition:
    """Which states one region has, beyond what its run's rules and pairs say."""

    region: str
    quota: RegionQuota
    tolerance: Fraction
    """In percent of the region's people per seat."""
    ceilings: Ceilings = field(hash=False)


@dataclass(frozen=True)
class EnsembleDefinition:
    """Which plans an ensemble has. In one run, equal definitions give the same distribution."""

    regions: tuple[RegionDefinition, ...]
    nation_seats: int
    """The total that gaps are measured against."""
    require: str | None = field(compare=False)
    """The tests that the ceilings came from."""

    @property
    def allocation(self) -> dict[str, RegionQuota]:
        return {each.region: each.quota for each in self.regions}

    @property
    def tolerance(self) -> Fraction | None:
        """The tolerance of every region, or None if they differ."""
        first, *others = {each.tolerance for each in self.regions}
        return None if others else first


class EnsembleStatus(StrEnum):
    """How the drawing of an ensemble ended: the column `status` of `v_ensembles`."""

    FINISHED = auto()
    UNMIXED = auto()
    """It did all its work, but the chains had not mixed."""
    INTERRUPTED = auto()


@dataclass(frozen=True)
class EnsembleRecord:
    """What an ensemble is, and how it was drawn."""

    definition: EnsembleDefinition
    method: SamplingMethod
    seed: int
    samples_asked: int | None
    status: EnsembleStatus
    states: Mapping[str, int] = field(hash=False)
    """The number of states of each region that was listed."""
    election: str | None
    """The flags of the election whose measures the chains were to mix on."""
    ensemble_id: int | None = None
    """None unless it is stored."""

    @property
    def is_one_round(self) -> bool:
        """Whether so few samples were asked for that they are drawn once, mixed or not."""
        return self.samples_asked is not None and self.samples_asked < MIN_SAMPLES_TO_MIX

    @property
    def exact(self) -> bool:
        """Whether every region was listed."""
        return len(self.states) == len(self.definition.regions)

    @property
    def enumerated(self) -> bool:
        """Whether its plans are all that there are, so that no seed has any bearing on it."""
        return self.exact and sum(count > 1 for count in self.states.values()) <= 1


@dataclass(frozen=True)
class EnsemblePart:
    """One region's states, and which of them each plan of the ensemble has."""

    samples: RegionSamples
    """Beside a region with chains, a listed one keeps only the states that were drawn.

    Its weights then add up to less than 1, and no figure rests on them.
    """
    draws: NDArray[np.int64] | None = field(default=None, repr=False)
    """None if plan i has state i."""

    def of_plans(self, by_state: NDArray[Cell]) -> NDArray[Cell]:
        """Turn a row for each state into a row for each plan."""
        return by_state if self.draws is None else by_state[self.draws]


@dataclass(frozen=True)
class Ensemble:
    """Plans for one or more regions. As in each region, the chains take turns."""

    parts: Sequence[EnsemblePart]

    def __len__(self) -> int:
        first = self.parts[0]
        return len(first.samples if first.draws is None else first.draws)

    @property
    def chains(self) -> int:
        """The number of chains, or 0 if every region was listed."""
        return max(part.samples.chains for part in self.parts)

    @property
    def weights(self) -> NDArray[np.float64] | None:
        """Each plan's probability, if they are all here. None if they were drawn."""
        return next((part.samples.weights for part in self.parts if part.draws is None), None)


@dataclass(frozen=True)
class SampleTable:
    """The measures of an ensemble's plans and their diagnostics, as SQL is to show them."""

    weights: NDArray[np.float64]
    values: Mapping[str, NDArray[np.float64]]
    """By column."""
    seats: Mapping[str, NDArray[np.float64]]
    """By list."""
    worst: tuple[float | None, float | None] | None
    """The highest R-hat and the lowest effective sample size, if there are chains."""
    worst_by_region: Mapping[str, tuple[float | None, float | None]]
