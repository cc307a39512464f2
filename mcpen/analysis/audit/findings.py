"""The outcome of an audit: where the plan falls on each measure, and what that rests on."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mcpen.analysis.audit.convergence import Convergence
from mcpen.analysis.audit.definition import (
    Departures,
    criteria_at_bounds,
    find_departures,
    worst_deviations,
)
from mcpen.analysis.audit.distribution import HIGH_SHARE, LOW_SHARE, Bin, Distribution, Histogram
from mcpen.analysis.audit.measures import (
    AuditMeasure,
    MeasureKind,
    Series,
    is_single_member,
    two_main_lists,
)
from mcpen.analysis.audit.mixing import Mixing
from mcpen.analysis.elections.election import Election
from mcpen.model.criteria import DEVIATION, DEVIATION_RANGE, MAL, MAL_MAX, MOVED, Criterion
from mcpen.model.instance import Instance
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.voting import ElectoralSystem
from mcpen.model.whole_ensemble import Ensemble, EnsembleRecord
from mcpen.query.rescoring import RescoredPlan
from mcpen.store.records import StoredPlan

_BOUNDED_BY_TOLERANCE = MAL, MAL_MAX, DEVIATION, DEVIATION_RANGE


@dataclass(frozen=True)
class Placement:
    """Where the plan falls on one measure. The three shares add up to 1."""

    measure: AuditMeasure
    value: float
    mean: float
    low: float
    high: float
    """With `low`, the 5th and 95th percentiles."""
    share_below: float
    share_equal: float
    share_above: float
    exact: bool
    ess: float | None
    rhat: float | None
    """With `ess`, None if the measure is exact or the draws are too few."""
    unusual: bool | None
    """Whether the value is outside `low` to `high`. None where no verdict can be given."""
    borderline: bool
    """Whether another sample might well give the other verdict."""
    histogram: Histogram

    @property
    def is_constant(self) -> bool:
        """Whether every plan has this plan's value, so that the measure is no evidence."""
        return self.share_equal == 1


@dataclass(frozen=True)
class AuditedRegion:
    """How one region's part of the ensemble was defined and drawn."""

    region: str
    quota: RegionQuota
    tolerance: Fraction
    own_deviation: Fraction
    """The plan's own worst, in percent of the region's people per seat."""
    states: int | None
    """Their number, if they were listed."""
    convergence: Convergence | None
    """That of its worst measure, if it has chains."""
    shared_start: bool

    @property
    def is_at_edge(self) -> bool:
        """Whether the tolerance is the plan's own worst, so that no other plan can be worse."""
        return self.tolerance == self.own_deviation and self.states != 1


@dataclass(frozen=True)
class AuditedElection:
    """The election that an audit counted."""

    system: ElectoralSystem
    swings: Mapping[str, float]
    main_lists: tuple[str, str] | None
    """The two lists of the efficiency gap and the like. Positive values favour the first."""
    single_member: bool


@dataclass(frozen=True)
class Audit:
    """A plan set against a neutral ensemble."""

    plan: StoredPlan
    instance: Instance
    rules: Rules
    ensemble: EnsembleRecord
    plans: int
    """How many the ensemble holds: all that there are if it is enumerated, or else the draws."""
    chains: int
    likeliest: float | None
    """The probability of its likeliest plan, if every region was listed."""
    regions: Sequence[AuditedRegion]
    placements: Sequence[Placement]
    """The criteria, the lists by their votes, the indices, and the sorted shares."""
    mixing: Mixing
    departures: Departures
    at_bounds: Sequence[Criterion]
    """The criteria that `--require` bounds at the plan's own value, and so get no verdict."""
    election: AuditedElection | None

    @property
    def mixed(self) -> bool:
        """Whether the figures can be relied on. Without this there is no verdict."""
        return self.mixing.mixed

    @property
    def dominant_share(self) -> float | None:
        """The probability of the likeliest of several plans, if it alone can fill a tail."""
        return self.likeliest if LOW_SHARE < (self.likeliest or 0) < 1 else None

    @property
    def judged(self) -> list[Placement]:
        """The measures that a verdict counts."""
        return [p for p in self.placements if p.unusual is not None]

    @property
    def unusual(self) -> list[Placement]:
        return [placement for placement in self.placements if placement.unusual]

    def of_kind(self, kind: MeasureKind) -> list[Placement]:
        return [placement for placement in self.placements if placement.measure.kind is kind]


@dataclass(frozen=True)
class MeasuredEnsemble:
    """An ensemble with its measures and their diagnostics."""

    ensemble: Ensemble
    series: Sequence[Series]
    mixing: Mixing


def place_plan(
    plan: RescoredPlan,
    rules: Rules,
    election: Election | None,
    record: EnsembleRecord,
    measured: MeasuredEnsemble,
) -> Audit:
    """Find where the plan falls on every measure."""
    ensemble, mixing, worst = measured.ensemble, measured.mixing, worst_deviations(plan)
    regions = [
        AuditedRegion(
            each.region,
            each.quota,
            each.tolerance,
            worst[each.region],
            record.states.get(each.region),
            mixing.regions.get(each.region),
            part.samples.shared_start,
        )
        for each, part in zip(record.definition.regions, ensemble.parts, strict=True)
    ]
    with_choice = (e for e in record.definition.regions if record.states.get(e.region) != 1)
    at_bounds = criteria_at_bounds(plan, with_choice)
    # A plan that sets a yardstick is extreme on it by construction.
    at_edge = any(region.is_at_edge for region in regions)
    unjudged = [*at_bounds, *(_BOUNDED_BY_TOLERANCE if at_edge else ())]
    weights = [part.samples.weights for part in ensemble.parts if part.samples.weights is not None]
    return Audit(
        plan=plan.stored,
        instance=plan.scorer.instance,
        rules=rules,
        ensemble=record,
        plans=len(ensemble),
        chains=ensemble.chains,
        likeliest=math.prod(float(each.max()) for each in weights) if record.exact else None,
        regions=regions,
        placements=[_place(series, ensemble, mixing, unjudged) for series in measured.series],
        mixing=mixing,
        departures=find_departures(plan, rules, record.definition),
        at_bounds=at_bounds,
        election=_describe_election(plan, election) if election else None,
    )


def is_own_baseline(measure: AuditMeasure, value: float) -> bool:
    """Tell whether the measure is the distance from the audited plan itself, which is no news."""
    return measure.criterion is MOVED and value == 0


def _place(
    series: Series, ensemble: Ensemble, mixing: Mixing, unjudged: Collection[Criterion]
) -> Placement:
    measure, ticks = series.measure, float(series.audited)
    exact = series.exact is not None or ensemble.weights is not None
    distribution = series.exact or Distribution.of(series.plans, ensemble.weights)
    low, high = distribution.quantile(LOW_SHARE), distribution.quantile(HIGH_SHARE)
    below, equal, above = distribution.shares(ticks)
    if not exact:  # Shares of the draws, without the error of adding their weights.
        below, equal, above = (
            round(s * len(ensemble)) / len(ensemble) for s in (below, equal, above)
        )
    # Independent draws have no chain to mix, and each counts in full.
    draws = float(len(ensemble))
    otherwise = Convergence(None, None, None) if exact else Convergence(1.0, draws, draws)
    rhat, ess, tail_ess = mixing.measures.get(measure, otherwise)
    sets_yardstick = measure.criterion in unjudged or is_own_baseline(measure, ticks)
    has_verdict = mixing.mixed and not sets_yardstick and equal < 1
    is_close = tail_ess is not None and _is_near_edge(equal + min(below, above), tail_ess)

    def shown(ticks: float) -> float:
        return int(ticks) if measure.is_count else series.values(ticks) + 0.0

    return Placement(
        measure=measure,
        value=shown(ticks),
        mean=series.values(distribution.mean),
        low=shown(low),
        high=shown(high),
        share_below=below,
        share_equal=equal,
        share_above=above,
        exact=exact,
        ess=ess,
        rhat=rhat,
        unusual=not low <= ticks <= high if has_verdict else None,
        borderline=has_verdict and is_close,
        histogram=_in_values(distribution.histogram(ticks, measure.is_count), shown),
    )


def _is_near_edge(tail_share: float, tail_ess: float) -> bool:
    """Tell whether a share is within two standard errors of the 5% where usual begins."""
    return abs(tail_share - LOW_SHARE) < 2 * math.sqrt(LOW_SHARE * HIGH_SHARE / tail_ess)


def _in_values(histogram: Histogram, shown: Callable[[float], float]) -> Histogram:
    bins = tuple(Bin(shown(low), shown(high), share) for low, high, share in histogram.bins)
    return histogram._replace(bins=bins)


def _describe_election(plan: RescoredPlan, election: Election) -> AuditedElection:
    main = two_main_lists(plan, election)
    names = (election.lists[main[0]], election.lists[main[1]]) if main else None
    return AuditedElection(election.system, election.swings, names, is_single_member(plan))
