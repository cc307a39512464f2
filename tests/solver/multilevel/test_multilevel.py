"""The multilevel search's parts, against NetworkX, the plain model and brute force."""

import random
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest

from mcpen.model.criteria import CUT_EDGES, DEVIATION, MOVED, SPLITS
from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.rules import Rules
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.annealing import Cooling, anneal
from mcpen.solver.multilevel.crossover import crossover
from mcpen.solver.multilevel.graph import contracted, graph_of, matching
from mcpen.solver.multilevel.refinement import draw, improve
from mcpen.solver.multilevel.region_graph import RegionGraph
from mcpen.solver.multilevel.starts import balanced_start
from mcpen.solver.multilevel.windows import windows_under
from mcpen.solver.region import Region, score
from tests.instances import grid, random_map

LOCAL = [arrays.CUT_EDGES, arrays.SPLITS, arrays.MOVED]


def problem_of(instance, rules):
    (name,) = instance.regions
    return Region(instance, rules, name, rules.total).problem([DEVIATION, CUT_EDGES, SPLITS, MOVED])


def ceiling(percent, criterion=arrays.DEVIATION):
    ceilings = np.full(arrays.CRITERIA_COUNT, np.inf)
    ceilings[criterion] = percent
    return ceilings


def with_areas(instance, seed):
    rng = random.Random(seed)
    units = (
        replace(unit, subdivision=rng.choice(["a", "b", "c", None]), baseline=rng.choice("xyz"))
        for unit in instance.units
    )
    return replace(instance, units=tuple(units))


def is_connected(problem, labels):
    graph = nx.Graph(problem.borders[["unit", "neighbour"]].tolist())
    members = (np.flatnonzero(labels == district).tolist() for district in range(problem.districts))
    return all(units and nx.is_connected(graph.subgraph(units)) for units in members)


@pytest.mark.parametrize("seed", range(5))
def test_a_contracted_graph_is_the_quotient_graph(seed):
    graph = graph_of(problem_of(random_map(seed, [40]), Rules(2, 2, 1, 1)))
    groups = matching(graph, np.arange(40) % 2, 10**6, np.random.default_rng(seed))
    coarse = contracted(graph, groups)
    blocks = [frozenset(np.flatnonzero(groups == n).tolist()) for n in range(groups.max() + 1)]
    quotient = nx.quotient_graph(nx.Graph(graph.edges[["tail", "head"]].tolist()), blocks)
    expected = {
        (blocks.index(a), blocks.index(b), data["weight"])
        for a, b, data in quotient.to_directed().edges(data=True)
    }
    assert len(blocks) < 40
    assert all(len({vertex % 2 for vertex in block}) == 1 for block in blocks)
    assert sorted(coarse.edges[["tail", "head", "weight"]].tolist()) == sorted(expected)
    assert (coarse.edges["tail"][coarse.edges["twin"]] == coarse.edges["head"]).all()
    assert (coarse.vertices["people"] == np.bincount(groups, graph.vertices["people"])).all()


@pytest.mark.parametrize("seed", range(12))
def test_districts_stay_connected_and_the_cost_is_the_criteria(seed):
    instance = with_areas(random_map(seed, [150]) if seed % 2 else grid(9, 14, seed), seed)
    problem, rng = (
        problem_of(instance, Rules(2 + seed, 3 * (2 + seed), 2, 5)),
        np.random.default_rng(seed),
    )
    region, weights = RegionGraph.of(problem), Weights(1.0, 3.0, 0.002)
    spec = region.spec(problem, ceiling(5), weights)
    start = balanced_start(region.graph, spec, rng)
    last, best = anneal(region.graph, start, spec, Cooling(3, 1), 5_000, rng)
    plans = np.stack([region.plan(labels) for labels in (start, last, best)])
    assert all(is_connected(problem, plan) for plan in plans)
    assert (last != start).any()
    costs = np.array([spec.fitness(region.graph, labels).cost for labels in (start, last, best)])
    exact = score(problem, plans)[0][:, LOCAL] @ weights
    assert costs - costs[0] == pytest.approx(exact - exact[0])


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_optimum_of_brute_force(seed):
    problem = problem_of(with_areas(grid(3, 3, seed), seed), Rules(3, 7, 2, 3))
    plans = np.array([(0, *rest) for rest in product(range(3), repeat=8)], np.int16)
    plans = plans[[len(set(plan)) == 3 for plan in plans]]
    ticks, weights = score(problem, plans)[0], Weights(1.0, 2.0 * (seed % 2), 0.001 * (seed % 3))
    costs = ticks[:, LOCAL] @ weights
    within = (row for row in np.argsort(costs) if ticks[row, arrays.DEVIATION] <= 15)
    optimum = costs[next(row for row in within if is_connected(problem, plans[row]))]

    region, rng = RegionGraph.of(problem), np.random.default_rng(seed)
    spec = region.spec(problem, ceiling(15), weights)
    labels = improve(region.graph, draw(region.graph, spec, 1_000, rng), spec, 200_000, rng)
    (found,), _ = score(problem, region.plan(labels)[None])
    assert found[arrays.DEVIATION] <= 15
    assert found[LOCAL] @ weights == pytest.approx(optimum)


@pytest.mark.parametrize(
    "criterion", [arrays.DEVIATION, arrays.DEVIATION_RANGE, arrays.MAL, arrays.MAL_MAX]
)
def test_a_plan_within_the_windows_is_under_the_ceiling(criterion):
    problem, rng = problem_of(grid(10, 10), Rules(3, 10, 2, 5)), np.random.default_rng(0)
    problem.criteria["wanted"][criterion] = True
    plans = rng.choice(3, (400, 100), p=[0.2, 0.3, 0.5]).astype(np.int16)
    ticks, seats = score(problem, plans)
    most = np.median(ticks[:, criterion])
    windows = windows_under(problem, ceiling(most, criterion))
    people = np.array([np.bincount(plan, problem.units["people"]) for plan in plans])
    within = ((windows.low[seats] <= people) & (people <= windows.high[seats])).all(axis=1)
    assert within.sum() > 40
    assert (ticks[within, criterion] <= most).all()


def test_a_unit_takes_along_what_it_would_cut_off():
    # Only by giving up the neck with all behind it can the left district come down to half.
    people = {"left": 50, "neck": 10, "behind": 10, "far": 10, "right": 20}
    borders = [("left", "neck"), ("neck", "behind"), ("behind", "far"), ("neck", "right")]
    units = [Unit(name, name, "", count, 0, 0) for name, count in people.items()]
    problem = problem_of(Instance.of("", units, borders), Rules(2, 2, 1, 1))
    region = RegionGraph.of(problem)
    start = region.partition((problem.units["people"] == 20).astype(np.int16))
    spec = region.spec(problem, ceiling(1), Weights(1.0))
    best = anneal(region.graph, start, spec, Cooling(0.1, 0.1), 1, np.random.default_rng(0)).best
    assert spec.people(region.graph, best).tolist() == [50, 50]


def test_crossover_takes_the_better_division_of_each_area():
    problem = problem_of(grid(2, 8), Rules(4, 4, 1, 1))
    x, y = (problem.units[axis] // 1000 for axis in "xy")
    by_rows, by_columns = 2 * (x >= 4) + y, x // 2
    one, other = np.where(x < 4, by_rows, by_columns), np.where(x < 4, by_columns, by_rows)
    spec = RegionGraph.of(problem).spec(problem, ceiling(np.inf), Weights(1.0))
    child = crossover(graph_of(problem), one.astype(np.int16), other.astype(np.int16), spec)
    assert child.tolist() == by_columns.tolist()


def test_pairs_are_kept():
    pairs = Pair("004004", "004005", True), Pair("004005", "005005", True)
    pairs += (Pair("000000", "000001", False),)
    problem = problem_of(replace(grid(10, 10), pairs=pairs), Rules(4, 4, 1, 1))
    region, rng = RegionGraph.of(problem), np.random.default_rng(1)
    spec = region.spec(problem, ceiling(5), Weights(1.0))
    plan = region.plan(
        improve(region.graph, draw(region.graph, spec, 50_000, rng), spec, 200_000, rng)
    )
    assert len(region.graph.vertices) == 98
    assert is_connected(problem, plan)
    assert (
        (plan[problem.pairs["unit"]] == plan[problem.pairs["other"]]) == problem.pairs["together"]
    ).all()
