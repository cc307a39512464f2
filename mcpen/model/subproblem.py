"""What a search or a proof is asked about one region: objectives, ceilings on them, and pairs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mcpen.model.bounds import Bound
from mcpen.model.criteria import MAL, MAL_MAX, Criterion
from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.model.seats import Nation, apportion

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Baseline:
    """A plan that movement is measured from, and what is counted."""

    fingerprint: str
    by: str
    """`population`, `units` or `area`."""
    assignment: Mapping[str, str] = field(compare=False, repr=False)


def moving_weight(unit: Unit, by: str) -> int:
    """Give what a unit counts for when it moves, by `population`, `units` or `area`."""
    return {"population": unit.population, "units": 1, "area": round(unit.area or 0)}[by]


class Objective(NamedTuple):
    """A quantity to minimise: a criterion's ticks times `sign`."""

    criterion: Criterion
    sign: int
    baseline: Baseline | None = None
    """With the criterion `moved`, this stands in for the run's own: the goal `closest`."""

    @classmethod
    def best(cls, criterion: Criterion) -> Objective:
        """Aim at the criterion's good end."""
        return cls(criterion, criterion.sign)

    @property
    def is_reversed(self) -> bool:
        """Tell whether it aims at the criterion's bad end, as `max D` does."""
        return self.sign != self.criterion.sign

    @property
    def needs_other_seats(self) -> bool:
        """Tell whether seats that stray from the seat rule can serve it better."""
        return self.criterion.depends_on_seats and self not in (LOWEST_MAL, LOWEST_MAL_MAX)

    @property
    def terms(self) -> tuple[Objective, ...]:
        """List the objectives whose values over the regions make up this one's."""
        return tuple(Objective(t, self.sign * t.sign) for t in self.criterion.terms) or (self,)

    def origin(self, unit: Unit) -> str | None:
        """Give the district that the unit counts as moving from."""
        return self.baseline.assignment.get(unit.id) if self.baseline else unit.baseline

    def weight(self, unit: Unit) -> int:
        """Give what the unit counts for when it moves."""
        return moving_weight(unit, self.baseline.by if self.baseline else "population")

    def ticks(self, value: float, nation: Nation) -> float:
        """Turn a value that users see into signed ticks."""
        if not self.criterion.whole:
            return self.sign * value
        return self.sign * round(value / self.criterion.tick(nation))

    def tick_array(self, values: ArrayLike, nation: Nation) -> NDArray[np.float64]:
        """Turn many values into signed ticks at once."""
        import numpy as np  # Slow to import.

        ticks = self.sign * np.asarray(values, np.float64) / float(self.criterion.tick(nation))
        return np.rint(ticks) if self.criterion.whole else ticks

    def value(self, ticks: float, nation: Nation) -> float:
        """Turn signed ticks into the value that users see."""
        return self.criterion.value(self.sign * ticks + 0, nation)

    def just_below(self, ticks: float) -> float:
        """Give the highest ticks that are strictly better than these."""
        return ticks - 1 if self.criterion.whole else math.nextafter(ticks, -math.inf)

    def just_above(self, ticks: float) -> float:
        """Give the lowest ticks that are strictly worse than these."""
        return -self.just_below(-ticks)


Ceilings = Mapping[Objective, float]
"""The most that each objective may come to."""

LOWEST_MAL, LOWEST_MAL_MAX = Objective.best(MAL), Objective.best(MAL_MAX)


def tightest(*ceilings: Ceilings) -> dict[Objective, float]:
    """Merge ceilings, keeping the lowest on each objective."""
    merged: dict[Objective, float] = {}
    for objective, highest in (item for each in ceilings for item in each.items()):
        merged[objective] = min(highest, merged.get(objective, math.inf))
    return merged


def ceiling_of(bound: Bound, nation: Nation) -> Ceilings:
    """Restate a bound on a criterion's value as a ceiling on signed ticks."""
    return {Objective(bound.criterion, bound.sign): bound.highest_ticks(nation)}


def ceilings_of(bounds: Iterable[Bound], nation: Nation) -> dict[Objective, float]:
    """Restate several bounds, keeping the tightest on each objective."""
    return tightest(*(ceiling_of(bound, nation) for bound in bounds))


@dataclass(frozen=True)
class Subproblem:
    """The legal plans of one region and quota that keep within some ceilings and pairs.

    A legal plan may give its districts any seats within the rules' limits, by the seat rule or not.
    Only a kept district has its own.
    """

    instance: Instance
    rules: Rules
    region: str
    quota: RegionQuota
    ceilings: Ceilings = field(default_factory=dict, hash=False)
    extra_pairs: tuple[Pair, ...] = ()
    """Beside the instance's own. Those outside the region are ignored."""

    @cached_property
    def units(self) -> list[Unit]:
        """List the region's units, largest first."""
        return sorted(self.instance.regions[self.region], key=lambda unit: unit.size_order)

    @property
    def nation(self) -> Nation:
        return Nation(self.instance.population, self.rules.seats)

    @property
    def gap(self) -> int:
        """Give the region's own gap, which its districts' gaps add up to."""
        people = sum(unit.population for unit in self.instance.regions[self.region])
        return self.nation.gap(people, self.quota.seats)

    @property
    def pairs(self) -> list[Pair]:
        """List every pair that binds inside the region."""
        by_id = self.instance.by_id
        extra = (
            p for p in self.extra_pairs if by_id[p.a].region == by_id[p.b].region == self.region
        )
        return [*self.instance.inner_pairs[self.region], *extra]

    def within(self, ceilings: Ceilings) -> Subproblem:
        """Add ceilings."""
        return replace(self, ceilings=tightest(self.ceilings, ceilings))

    def by_seat_rule(self, plan: Plan) -> Plan:
        """Number a plan's districts by their largest units, and give out the quota's seats."""
        stats = sorted(
            ((self._scorer.stats(d.units), d.units) for d in plan.districts),
            key=lambda pair: pair[0].largest.size_order,
        )
        people, kept = [s.people for s, _ in stats], [self.instance.kept_seats(u) for _, u in stats]
        seats = apportion(people, self.quota.seats, self.nation, self.rules, kept)
        seated = zip((units for _, units in stats), seats, strict=True)
        return Plan(tuple(District(str(n), *district) for n, district in enumerate(seated, 1)))

    def measure(self, plan: Plan, objective: Objective) -> float:
        """Measure a plan of the region with the plain model, in signed ticks."""
        if not objective.baseline:
            ticks = self._scorer.ticks(plan, objective.criterion, [self.region])
            return objective.sign * ticks[self.region]
        from mcpen.model.matching import most_staying  # numpy is slow to import.

        overlaps, district = [Counter[str]() for _ in plan.districts], plan.assignment
        position = {d.label: at for at, d in enumerate(plan.districts)}
        for unit in self.units:
            if (origin := objective.origin(unit)) is not None:
                overlaps[position[district[unit.id]]][origin] += objective.weight(unit)
        everything = sum(map(objective.weight, self.units)) if any(overlaps) else 0
        return objective.sign * (everything - most_staying(overlaps))

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.instance, self.rules.seats)
