"""The combination engine against listing every combination."""

import math
from itertools import product

import numpy as np
import pytest

from mcpen.errors import TooHardError
from mcpen.model.rules import RegionQuota
from mcpen.query.national import ranking
from mcpen.query.national.front import corners, front
from mcpen.query.national.keys import Key, ScaledMeasure
from mcpen.query.national.measures import Measure, RangeMeasure
from mcpen.query.national.network import Group
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work


class World:
    """A few regions with random options, every combination of them, and measures of each kind."""

    def __init__(self, seed, most_options=4):
        self.rng = rng = np.random.default_rng(seed)
        quotas = [RegionQuota(districts, seats) for districts in (1, 2) for seats in (3, 4, 5)]
        regions = range(rng.integers(1, 5))
        groups = [
            Group(str(region), quotas[at], int(rng.integers(1, most_options + 1)))
            for region in regions
            for at in rng.choice(6, rng.integers(1, 5), replace=False)
        ]
        group_of = [group for group in groups for _ in range(group.size)]
        choices = [[at for at, g in enumerate(group_of) if g.region == str(r)] for r in regions]
        every = np.array(list(product(*choices)))
        sums = np.array([group.quota for group in group_of])[every].sum(axis=1)
        total = sums[rng.integers(len(sums))]
        self.every = every[(sums == total).all(axis=1)]
        self.space = Space.of(groups, RegionQuota(*total.tolist()))
        variety = rng.choice([3, 12, 10**6])  # Little variety makes ties.
        a, b, c, worst, high, width = rng.integers(0, variety, (6, len(group_of))).astype(float)
        highs, lows = high / 7, high / 7 - width / 3
        self.sums = [Measure(a), Measure(b - a), Measure(c)]
        self.range = RangeMeasure.between(highs, lows)
        self.values = {
            self.sums[0]: a[self.every].sum(axis=1),
            self.sums[1]: (b - a)[self.every].sum(axis=1),
            self.sums[2]: c[self.every].sum(axis=1),
            Measure(worst / 7, np.maximum): (worst / 7)[self.every].max(axis=1),
            self.range: highs[self.every].max(axis=1) - lows[self.every].min(axis=1),
        }
        self.values |= {measure.negated: -values for measure, values in self.values.items()}

    def measure(self):
        measures = [*self.values, self.range, self.range.negated]
        return measures[self.rng.integers(len(measures))]

    def key(self):
        measures = {self.measure(): None for _ in range(self.rng.choice([1, 1, 3]))}
        if len(measures) == 1:
            (measure,) = measures
            return Key.plain(measure), self.values[measure]
        parts = [
            ScaledMeasure(m, self.values[m].min(), np.ptp(self.values[m]) or 1) for m in measures
        ]
        scaled = [(self.values[m] - offset) / scale for m, offset, scale in parts]
        return Key(tuple(parts)), np.max(scaled, axis=0)

    def limited(self):
        space, passing = self.space, np.ones(len(self.every), bool)
        for _ in range(self.rng.integers(4)):
            measure = self.measure()
            bound = float(self.rng.choice(self.values[measure], 2).max())
            if self.rng.random() < 0.3:  # A strict bound.
                bound = bound - 1 if measure.additive else math.nextafter(bound, -math.inf)
            space, passing = (
                space.at_most(measure, bound),
                passing & (self.values[measure] <= bound),
            )
        return space, np.flatnonzero(passing)


def name(combination):
    return str(sorted(combination.tolist()))


@pytest.fixture(params=["whole", "piecemeal"])
def pace(request, monkeypatch):
    """Small spaces also take the ways meant for large ones: sampled levels, and batches."""
    if request.param == "piecemeal":
        monkeypatch.setattr("mcpen.query.national.levels._QUICK", 0)
        monkeypatch.setattr("mcpen.query.national.dynamic_program._PAIRS_AT_ONCE", 7)
        monkeypatch.setattr("mcpen.query.national.pruning._ROWS_AT_ONCE", 3)
    return range(150) if request.param == "whole" else range(150, 230)


def test_ranking_and_counting(pace):
    for seed in pace:
        world = World(seed)
        space, passing = world.limited()
        keys, values = zip(*(world.key() for _ in range(2)), strict=True)
        count = int(world.rng.choice([1, 1, 2, 6]))
        expected = sorted((*(v[at] for v in values), name(world.every[at])) for at in passing)
        found = ranking.best([space], keys, count, name, Work(ranking.AMPLE))
        assert list(map(name, found)) == [row[-1] for row in expected[:count]], seed
        assert ranking.size([space]) == len(passing), seed


def test_minimum():
    for seed in range(300, 450):
        world = World(seed, most_options=7)
        (space, passing), measure = world.limited(), world.measure()
        found = ranking.minimum(space, measure)
        if found is None:
            assert not len(passing), seed
        else:
            assert name(found) in map(name, world.every[passing]), seed
            assert measure.of(found) == world.values[measure][passing].min(), seed


def test_dominating_a_combination_and_holding_a_range():
    for seed in range(500, 560):
        world = World(seed)
        measures = [world.range, *list(world.values)[2:4]]
        table = np.column_stack([world.values[measure] for measure in measures])
        space, rival = world.space, table[world.rng.integers(len(table))]
        for measure, bound in zip(measures, rival, strict=True):
            space = space.at_most(measure, bound)
        parts = ranking.beating_one(space, dict(zip(measures, rival, strict=True)))
        passing = (table <= rival).all(axis=1) & (table < rival).any(axis=1)
        assert ranking.size(parts) == passing.sum(), seed
        if passing.any():
            (narrowest,) = ranking.lowest(parts, Key.plain(world.range), 1, Work(ranking.AMPLE))
            held = [part.at_most(world.range, 1.25 * world.range.of(narrowest)) for part in parts]
            passing &= table[:, 0] <= 1.25 * table[passing, 0].min()
            goal = world.sums[1]
            found = ranking.best(held, [Key.plain(goal)], 3, name, Work(ranking.AMPLE))
            ranked = zip(world.values[goal][passing], map(name, world.every[passing]), strict=True)
            assert list(map(name, found)) == [row[1] for row in sorted(ranked)[:3]], seed


def naive_front(rows):
    kept = []
    for row in sorted(rows):
        if not kept or row[1] < kept[-1][1]:
            kept.append(row)
    return kept


def front_values(world, ceiling):
    found = front(world.space, world.sums, ceiling)
    return list(zip(*(measure.of(found).tolist() for measure in world.sums), strict=True))


def test_fronts_with_and_without_a_ceiling():
    for seed in range(100):
        world = World(seed, most_options=8)
        rows = list(zip(*(world.values[measure].tolist() for measure in world.sums), strict=True))
        ceiling = [math.inf, world.rng.choice(world.values[world.sums[0]]) - 1][seed % 2]
        assert front_values(world, ceiling) == [r for r in naive_front(rows) if r[0] <= ceiling]


def test_corners_lie_on_the_front_and_reach_every_weighted_optimum():
    for seed in range(30):
        world = World(seed, most_options=8)
        pair = world.sums[:2]
        rows = list(zip(*(world.values[measure].tolist() for measure in pair), strict=True))
        chosen = corners(world.space, world.sums, 100)
        found = list(zip(*(measure.of(chosen).tolist() for measure in pair), strict=True))
        assert set(found) <= set(naive_front(rows)), seed
        for weight in (0.25, 1, 4):
            assert min(a + weight * b for a, b in found) == min(a + weight * b for a, b in rows)
        assert len(corners(world.space, world.sums, 3)) == min(3, len(found))


def test_a_range_worked_out_by_hand():
    one = RegionQuota(1, 1)
    space = Space.of([Group("a", one, 2), Group("b", one, 2)], RegionQuota(2, 2))
    # Each region's narrowest option lies far from the other's: together they span -6 to 6.
    overall = RangeMeasure.between(np.array([6.0, 2, -5, 1]), np.array([5.0, -1, -6, -2]))
    assert sorted(ranking.minimum(space, overall)) == [1, 3]
    assert overall.of(ranking.minimum(space, overall.negated)) == 12
    assert [ranking.size([space.at_most(overall, bound)]) for bound in (3, 4, 8)] == [0, 1, 3]


def test_quotas_that_do_not_add_up_make_no_combination():
    groups = [Group("a", RegionQuota(1, 2), 3), Group("b", RegionQuota(1, 3), 2)]
    space = Space.of(groups, RegionQuota(2, 6))
    assert ranking.minimum(space, space.zero()) is None
    assert ranking.size([space]) == 0


def test_sums_of_fractions_are_refused():
    space = Space.of([Group("a", RegionQuota(1, 2), 2)], RegionQuota(1, 2))
    with pytest.raises(ValueError, match="whole numbers"):
        ranking.minimum(space, Measure(np.array([0.5, 1])))


def test_a_subset_sum_runs_out_of_work_and_gives_no_guess():
    space = Space.of([Group(str(r), RegionQuota(1, 1), 30) for r in range(12)], RegionQuota(12, 12))
    measure = Measure(2.0 * np.random.default_rng(0).integers(0, 10**9, 360))
    with pytest.raises(TooHardError):
        ranking.minimum(space.at_most(measure, 12 * 10**9 + 1), measure.negated, Work(10**6))
