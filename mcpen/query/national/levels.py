"""The lowest combinations on one key, found by allowing the key ever higher values.

Just above the Lagrangian bound few options and allocations survive, so there is little to search.
"""

import math
from contextlib import suppress

import numpy as np

from mcpen.errors import TooHardError
from mcpen.query.national.dynamic_program import DynamicProgram, Partials
from mcpen.query.national.keys import Incumbents, Key
from mcpen.query.national.measures import Floats, Ints, Limit, Measure
from mcpen.query.national.pruning import undominated
from mcpen.query.national.relaxation import MasterRow, WeightedSum, relax, surrogate
from mcpen.query.national.space import LeastTotals, Space
from mcpen.query.national.work import Work

# These set the pace of the search, and have no effect on its answers.
_FIRST_STEP, _GROWTH = 1e-4, 3
"""The first step up is this share of the key's span."""
_SHARES_OF_SLACK = (1e-4, 2e-3, 0.02, 0.1, 0.3)
_QUICK = 600_000
"""The work in which a level is tried whole, before it is sampled."""
_PROBE = 50_000
"""The work that a level costs, however small."""


def lowest_by_levels(space: Space, key: Key, count: int, work: Work) -> list[Ints]:
    """Find the `count` lowest combinations, where neither the key nor a limit has a range."""
    space = space.tightened()
    if not len(space.options):
        return []
    first, *others = key.measures
    if (
        isinstance(first, Measure)
        and first.additive
        and count == 1
        and not (others or space.limits)
    ):
        return [space.cheapest(first.values[space.options])]
    return LevelSearch(space, key, count, work).run()


class LevelSearch:
    """One search of a tightened space that has options."""

    def __init__(self, space: Space, key: Key, count: int, work: Work) -> None:
        self.space, self.key, self.count, self.work = space, key, count, work
        self.measures = [measure for measure in key.measures if isinstance(measure, Measure)]
        self.found = Incumbents(key, count)
        self.floor = float(key.of_totals([np.array(space.least(m)) for m in self.measures]))
        self.ceiling = float(key.of_totals([np.array(space.most(m)) for m in self.measures]))
        self.searched = math.nextafter(self.floor, -math.inf)
        """No combination that is yet to be found is both this low and lower than an incumbent."""
        self.estimate = self.floor
        """Where the relaxation puts the lowest value."""
        self._relaxed: tuple[WeightedSum, LeastTotals] | None = None
        unit = (self.ceiling - self.floor) or 1
        goals = [
            MasterRow(measure, offset + self.floor * scale, unit * scale)
            for measure, offset, scale in key.parts
            if isinstance(measure, Measure) and measure.additive
        ]
        if goals:
            weighted, excess = relax(space, goals)
            self._relaxed = weighted, space.totals_through(weighted.measure)
            self.estimate += max(0, excess) * unit

    def run(self) -> list[Ints]:
        """Raise the level until enough combinations are found, then rule out any lower ones."""
        level, step = self.estimate, (self.ceiling - self.floor) * _FIRST_STEP
        if level > self.floor:
            level += step  # A relaxation's bound is seldom reached.
        while self.found.cutoff == math.inf and self.searched < self.ceiling:
            self._search(min(level, self.ceiling))
            level, step = max(level + step, math.nextafter(level, math.inf)), step * _GROWTH
        halve = False
        while self.searched < (cutoff := min(self.found.cutoff, self.ceiling)):
            middle = (self.searched + cutoff) / 2
            self._search(middle if halve and self.searched < middle else cutoff)
            halve = self.found.cutoff < cutoff
        return self.found.combinations

    def _search(self, level: float) -> None:
        """Find the lowest combinations up to a level, or else `count` of any that are that low."""
        totals = self._totals(level)
        if totals != self._totals(self.searched):
            space, guide = self._narrowed(totals)
            self.work.spend(_PROBE + self.space.extent + 20 * space.extent)
            if not self._search_space(space, guide):
                return
        self.searched = level

    def _totals(self, level: float) -> list[float]:
        return [part.highest_total(level) for part in self.key.parts]

    def _narrowed(self, totals: list[float]) -> tuple[Space, Limit | None]:
        """Keep the combinations within these totals. Also give a guide, if a good one is known."""
        space, guide = self.space, None
        if self._relaxed:
            weighted, least_totals = self._relaxed
            sums = [total for total, m in zip(totals, self.measures, strict=True) if m.additive]
            limit = weighted.limit([*sums, *(bound for _, bound in space.limits)])
            space = least_totals.within(limit.bound)
            guide = limit if len(sums) == len(totals) else None
        for measure, total in zip(self.measures, totals, strict=True):
            space = space.at_most(measure, total)
        return self._without_dominated(space.tightened()), guide

    def _without_dominated(self, space: Space) -> Space:
        measures = dict.fromkeys([*self.measures, *(measure for measure, _ in space.limits)])
        if len(measures) > 3:  # Few options are dominated on so many, and finding them takes long.
            return space
        traits = np.column_stack([measure.values[space.options] for measure in measures])
        kept = undominated(space.network.group_of[space.options], traits, self.count)
        return space.with_options(space.options[np.sort(kept)])

    def _search_space(self, space: Space, guide: Limit | None) -> bool:
        """Search a space, and tell whether all of it was searched.

        Where the limits leave much slack, it is enough to look near the guide's least value.
        """
        if not len(space.options) or not (quick_guide := guide or surrogate(space)):
            return True
        if space.extent < _QUICK / 50:
            with suppress(TooHardError):
                self._run_program(space.within(quick_guide), quick_guide, Work(_QUICK))
                return True
            self.work.spend(_QUICK)
        if not (guide := surrogate(space) if guide else quick_guide):
            return True
        if not space.limits:  # Any order will do, if it has no ties.
            scattered = Measure(np.random.default_rng(0).random(len(space.network.group_of)))
            guide = Limit(scattered, space.regions)
        totals = space.totals_through(guide.measure)
        for share in _SHARES_OF_SLACK:
            near = Limit(guide.measure, totals.least + share * (guide.bound - totals.least))
            if self._run_program(totals.within(near.bound), near, self.work) >= self.count:
                return False
        self._run_program(totals.within(guide.bound), guide, self.work)
        return True

    def _run_program(self, space: Space, guide: Limit, work: Work) -> int:
        """Add the lowest combinations that keep the guide to the incumbents, and count them."""

        def prune(partials: Partials, traits: Floats, complete: bool) -> Partials:
            if complete:
                traits = self.key.of_totals(list(traits.T[: len(self.measures)]))[:, None]
            work.spend(traits.size * self.count)  # One pass for each layer of fronts.
            return partials.select(undominated(partials.node, traits, self.count))

        combinations, _ = DynamicProgram(space, guide, self.measures, work).run(prune)
        self.found.add(combinations)
        return len(combinations)
