"""The measures of an audit, taken on the audited plan and on each plan of an ensemble."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from fractions import Fraction
from functools import partial, reduce
from typing import TypeVar, assert_never

import numpy as np

from mcpen.analysis.audit import partisan
from mcpen.analysis.audit.distribution import Distribution, Floats, convolved, highest
from mcpen.analysis.audit.recount import Recount, recount_states
from mcpen.analysis.elections.counting import Counts
from mcpen.analysis.elections.election import Election
from mcpen.model.criteria import Aggregation, Criterion
from mcpen.model.subproblem import Objective
from mcpen.model.whole_ensemble import Ensemble, EnsemblePart
from mcpen.query.rescoring import RescoredPlan

Ticks = TypeVar("Ticks", float, Floats)


class MeasureKind(StrEnum):
    """What a measure is: the field `kind` of an audit's rows."""

    CRITERION = auto()
    SEATS = auto()
    """A list's seats."""
    INDEX = auto()
    """Gallagher's index, the efficiency gap, the mean–median difference or the partisan bias."""
    SHARE = auto()
    """The first main list's share of the vote in its weakest district, its next weakest…"""


@dataclass(frozen=True)
class AuditMeasure:
    """Something that every plan has a number for."""

    name: str
    """A criterion's column, a list's name, or the name of an index or a share."""
    kind: MeasureKind
    criterion: Criterion | None = None

    @property
    def is_count(self) -> bool:
        """Whether its values are whole numbers."""
        return self.criterion.unit == "count" if self.criterion else self.kind is MeasureKind.SEATS


GALLAGHER, EFFICIENCY_GAP, MEAN_MEDIAN, PARTISAN_BIAS = (
    AuditMeasure(name, MeasureKind.INDEX)
    for name in ("gallagher", "efficiency_gap", "mean_median", "partisan_bias")
)


@dataclass(frozen=True)
class Series:
    """One measure of the audited plan and of an ensemble's plans, in ticks."""

    measure: AuditMeasure
    audited: float
    plans: Floats
    by_region: Mapping[str, Floats] = field(default_factory=dict)
    """The draws of each region that has chains, if a region has this measure by itself."""
    exact: Distribution | None = None
    """Over every combination of the regions' states, where that could be worked out."""
    tick: Fraction = Fraction(1)

    def values(self, ticks: Ticks) -> Ticks:
        """Convert ticks to the values that users see, rounding once."""
        return ticks * self.tick.numerator / self.tick.denominator


def measure_ensemble(
    plan: RescoredPlan, ensemble: Ensemble, election: Election | None, pulse: Callable[[], None]
) -> list[Series]:
    """Take every measure that there is data for: the criteria, and then those of the election."""
    series = [_criterion_series(criterion, plan, ensemble) for criterion in plan.scorer.criteria]
    return [*series, *(_election_series(plan, ensemble, election, pulse) if election else ())]


def region_votes(plan: RescoredPlan, election: Election) -> Counts:
    """Add up each list's votes in the plan's regions."""
    units = [unit.id for name in plan.regions for unit in plan.scorer.instance.regions[name]]
    return np.asarray(election.unit_votes(units).sum(axis=0))


def is_single_member(plan: RescoredPlan) -> bool:
    """Tell whether every district has one seat."""
    return plan.plan.seats == len(plan.plan.districts)


def two_main_lists(plan: RescoredPlan, election: Election) -> tuple[int, int] | None:
    """Find the lists whose contest the indices of two lists describe, if they apply."""
    return partisan.main_lists(region_votes(plan, election)) if is_single_member(plan) else None


def _criterion_series(criterion: Criterion, plan: RescoredPlan, ensemble: Ensemble) -> Series:
    nation, parts = plan.scorer.nation, ensemble.parts
    return Series(
        AuditMeasure(criterion.column, MeasureKind.CRITERION, criterion),
        audited=Objective(criterion, 1).ticks(plan.scores[criterion.column], nation),
        plans=_whole_ticks(criterion, parts),
        by_region=_with_chains(parts, [part.samples.ticks[criterion.column] for part in parts]),
        exact=_exact_ticks(criterion, parts) if _needs_convolving(ensemble) else None,
        tick=criterion.tick(nation),
    )


def _whole_ticks(criterion: Criterion, parts: Sequence[EnsemblePart]) -> Floats:
    """Do what `Criterion.national` does, for every plan at once."""
    regional = (part.of_plans(part.samples.ticks[criterion.column]) for part in parts)
    match criterion.aggregation:
        case Aggregation.SUM:
            return reduce(np.add, regional)
        case Aggregation.WORST:
            return reduce(np.maximum if criterion.sign > 0 else np.minimum, regional)
        case Aggregation.RANGE:
            top, bottom = (_whole_ticks(term, parts) for term in criterion.terms)
            return top - bottom
        case unknown:
            assert_never(unknown)


def _exact_ticks(criterion: Criterion, parts: Sequence[EnsemblePart]) -> Distribution | None:
    ticks = [part.samples.ticks for part in parts]
    match criterion.aggregation:
        case Aggregation.SUM:
            return convolved(_weighted(parts, [each[criterion.column] for each in ticks]))
        case Aggregation.WORST:
            signed = [criterion.sign * each[criterion.column] for each in ticks]
            return highest(_weighted(parts, signed)).mapped(lambda worst: criterion.sign * worst)
        case Aggregation.RANGE:
            # With the bottom negated, both ends combine by their maximum.
            ends = [np.stack([t.sign * e[t.column] for t in criterion.terms], 1) for e in ticks]
            joint = convolved(_weighted(parts, ends), np.maximum)
            return joint.mapped(lambda rows: rows.sum(axis=1)) if joint else None
        case unknown:
            assert_never(unknown)


def _election_series(
    plan: RescoredPlan, ensemble: Ensemble, election: Election, pulse: Callable[[], None]
) -> Iterator[Series]:
    parts, units = ensemble.parts, plan.scorer.instance.regions
    votes, main = region_votes(plan, election), two_main_lists(plan, election)
    counts = [
        recount_states(part.samples, units[part.samples.region], election, main, pulse)
        for part in parts
    ]
    result = election.hold(plan.plan)
    audited = Recount.of(result.votes[None], result.seats[None], main)

    def exact_sum(by_state: Sequence[Floats]) -> Distribution | None:
        return convolved(_weighted(parts, by_state)) if _needs_convolving(ensemble) else None

    seats = _summed(parts, [count.seats for count in counts])
    for at in np.argsort(-votes, kind="stable").tolist():
        won = [count.seats[:, at] for count in counts]
        measure = AuditMeasure(election.lists[at], MeasureKind.SEATS)
        yield Series(
            measure, audited.seats[0, at], seats[:, at], _with_chains(parts, won), exact_sum(won)
        )
    index = partial(partisan.gallagher_indices, votes)
    joint = exact_sum([count.seats for count in counts])
    # A plan that leaves units out, or reaches into other regions, has other votes than these.
    own_index = partisan.gallagher_indices(result.list_votes, audited.seats)[0]
    yield Series(GALLAGHER, own_index, index(seats), exact=joint.mapped(index) if joint else None)
    if not main:
        return
    wasted = [count.wasted_halves for count in counts]
    gap = partial(partisan.efficiency_gap, votes=int(votes[list(main)].sum()))
    own_gap = gap(audited.wasted_halves, votes=int(result.list_votes[list(main)].sum()))[0]
    joint = exact_sum(wasted)
    yield Series(
        EFFICIENCY_GAP,
        own_gap,
        gap(_summed(parts, wasted)),
        _with_chains(parts, wasted),
        joint.mapped(gap) if joint else None,
    )
    yield from _share_series(audited, parts, counts)


def _share_series(
    audited: Recount, parts: Sequence[EnsemblePart], counts: Sequence[Recount]
) -> Iterator[Series]:
    regional = [part.of_plans(count.shares) for part, count in zip(parts, counts, strict=True)]
    shares = np.concatenate(regional, axis=1) if len(regional) > 1 else regional[0]
    shares.sort(axis=1)  # Before any sum, so that the order of a plan's districts has no effect.
    own = np.sort(audited.shares, axis=1)
    yield Series(MEAN_MEDIAN, partisan.mean_median(own)[0], partisan.mean_median(shares))
    yield Series(PARTISAN_BIAS, partisan.partisan_bias(own)[0], partisan.partisan_bias(shares))
    for rank, column in enumerate(shares.T):
        yield Series(
            AuditMeasure(f"vote_share_{rank + 1}", MeasureKind.SHARE), own[0, rank], column
        )


def _needs_convolving(ensemble: Ensemble) -> bool:
    """Tell whether every region was listed, but the ensemble's plans are only draws from them."""
    return not ensemble.chains and ensemble.weights is None


def _summed(parts: Sequence[EnsemblePart], by_state: Sequence[Floats]) -> Floats:
    return reduce(np.add, map(EnsemblePart.of_plans, parts, by_state))


def _weighted(parts: Sequence[EnsemblePart], by_state: Sequence[Floats]) -> list[Distribution]:
    return list(map(Distribution.of, by_state, (part.samples.weights for part in parts)))


def _with_chains(parts: Sequence[EnsemblePart], by_state: Sequence[Floats]) -> dict[str, Floats]:
    pairs = zip(parts, by_state, strict=True)
    return {part.samples.region: values for part, values in pairs if part.samples.chains}
