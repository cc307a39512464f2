"""The bound on `splits` from clusters, against every legal plan."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np

import mcpen
from mcpen.model.criteria import DEVIATION, QUANTITIES, SPLITS
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import LOWEST_MAL, LOWEST_MAL_MAX, Objective, Subproblem
from mcpen.services.query import answer_query
from mcpen.services.verify import verify_database
from mcpen.solver.exact.relaxations.clusters import counting
from mcpen.solver.exact.relaxations.clusters.integer_program import Program, maximise
from mcpen.solver.exact.relaxations.clusters.subdivisions import Subdivisions, members_of
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance
from mcpen.store.database import Database
from tests.instances import random_map, with_split_column, write_folder
from tests.legal_plans import every_regional_plan

FEWEST_SPLITS = Objective.best(SPLITS)
ON_GAPS = [LOWEST_MAL, LOWEST_MAL_MAX, Objective.best(DEVIATION)]
ON_GAPS += [Objective.best(c) for c in QUANTITIES if c.name.startswith("deviation")]


def with_subdivisions(instance, rng, names):
    """Subdivisions that mostly follow borders, but may be in pieces. Some units have none."""
    chosen = {}
    for unit in sorted(instance.by_id):
        beside = [chosen[other] for other in sorted(instance.graph[unit]) if other in chosen]
        chosen[unit] = rng.choice(beside if beside and rng.random() < 0.4 else [*names, None])
    units = tuple(replace(unit, subdivision=chosen[unit.id]) for unit in instance.units)
    return replace(instance, units=units)


def small_case(rng):
    instance = random_map(rng.random(), [rng.randint(5, 7), 1], rng.choice([3, 60, 10**8]))
    instance = with_subdivisions(instance, rng, "abcdef"[: rng.randint(2, 6)])
    districts, fewest = rng.randint(2, 4), rng.randint(1, 2)
    most = fewest + rng.randint(0, 2)
    quota = RegionQuota(districts, rng.randint(districts * fewest, districts * most))
    rules = Rules(districts + 1, quota.seats + fewest, fewest, most)
    return Subproblem(instance, rules, "R0", quota)


def test_no_legal_plan_has_fewer_splits_than_the_bound(request, monkeypatch):
    counts = Counter()
    for seed in range(request.config.getoption("--maps") // 3):
        case = small_case(rng := random.Random(seed))
        plans = every_regional_plan(case.instance, case.rules, "R0", case.quota)
        ticks = {
            o: np.array([case.measure(p, o) for p in plans]) for o in {FEWEST_SPLITS, *ON_GAPS}
        }
        floors = RegionFloors(case.instance, case.rules, "R0")
        for groups, steps in [(1000, 1e9)] * 3 + [(8, 1e9), (16, 1e9), (1000, 1e6)]:
            monkeypatch.setattr(counting, "_MAX_GROUPS", groups)
            bounded = rng.sample(ON_GAPS, rng.choice([1, 1, 2]))
            ceilings = {o: float(min(rng.choices(ticks[o], k=30))) for o in bounded}
            if rng.random() < 0.2:
                ceilings[FEWEST_SPLITS] = rng.randint(0, 2)
            within = np.all([ticks[o] <= most for o, most in ceilings.items()], axis=0)
            best = min(ticks[FEWEST_SPLITS][within], default=math.inf)
            bound = floors.thorough(case.quota, FEWEST_SPLITS, ceilings, Allowance(steps))
            assert bound <= best, (seed, ceilings)
            counts["tight"] += floors.quick(case.quota, FEWEST_SPLITS, ceilings) < bound == best
    assert counts["tight"] >= 3, counts


def most_clusters_by_trying_all(instance, rules, percent):
    """Go through every way to group the units, each of which stands for a subdivision."""
    ids, people = sorted(instance.by_id), instance.population
    subsets = (group for size in range(len(ids)) for group in combinations(ids, size + 1))
    groups = [frozenset(g) for g in subsets if nx.is_connected(instance.graph.subgraph(g))]

    @cache
    def shares(group):
        held = sum(instance.by_id[unit].population for unit in group) * rules.seats
        return [
            (districts, seats)
            for districts in range(1, rules.districts + 1)
            for seats in range(districts * rules.min_seats, districts * rules.max_seats + 1)
            if 100 * abs(held - seats * people) <= percent * seats * people
        ]

    @cache
    def most(left, districts, seats):
        if not left or districts <= 0:
            return -math.inf if left or districts or seats else 0
        first = min(left)
        inside = (group for group in groups if first in group and group <= left)
        counts = (most(left - g, districts - k, seats - s) for g in inside for k, s in shares(g))
        return 1 + max(counts, default=-math.inf)

    return most(frozenset(ids), *rules.total)


def test_the_count_of_clusters_is_exact_and_a_short_listing_never_lowers_it(request, monkeypatch):
    for seed in range(request.config.getoption("--maps") // 10):
        rng = random.Random(seed)
        instance, percent = random_map(seed, [9], 10**6), rng.choice([1, 2, 4, 8])
        districts, fewest, spread = rng.randint(4, 12), rng.randint(1, 3), rng.randint(0, 2)
        seats = districts * fewest + rng.randint(0, districts * spread)
        rules = Rules(districts, seats, fewest, fewest + spread)
        region = RegionMap(instance, rules, "R0")
        windows = Windows.of(region, rules.total, {Objective.best(DEVIATION): percent})
        graph, best = Subdivisions.of(region), most_clusters_by_trying_all(instance, rules, percent)
        graph.units = [districts] * graph.count
        for groups in 9, 25, 60, 512:
            monkeypatch.setattr(counting, "_MAX_GROUPS", groups)
            bound = counting.most_clusters(graph, windows, 1, Allowance(1e10))
            assert bound >= best, seed
        assert bound == best, seed


def test_every_connected_group_is_listed_once():
    instance = random_map(3, [9])
    region = RegionMap(instance, Rules(2, 2, 1, 1), "R0")
    listed = [
        sorted(region.units[at].id for at in members_of(group.members))
        for groups in Subdivisions.of(region).groups_by_size(1000)
        for group in groups
    ]
    subsets = (ids for size in range(1, 10) for ids in combinations(sorted(instance.by_id), size))
    connected = [list(ids) for ids in subsets if nx.is_connected(instance.graph.subgraph(ids))]
    assert sorted(listed) == sorted(connected)


def test_branch_and_bound_finds_the_maximum_of_random_programs(request):
    outcomes = set()
    for seed in range(request.config.getoption("--maps") // 3):
        rng = np.random.default_rng(seed)
        values, most = rng.integers(0, 4, 6), rng.integers(1, 3, 6)
        entries, totals = rng.integers(-3, 9, (6, 3)), rng.integers(0, 20, 3)
        program = Program(values, most, entries, totals, rng.random(3) < 0.4)
        points = np.array(list(product(*(range(limit + 1) for limit in most))))
        slack = totals - points @ entries
        fits = (slack >= 0).all(axis=1) & ~slack[:, program.is_equation].any(axis=1)
        bound, solution = maximise(program, range(40), Allowance(math.inf))
        assert max(-1, bound) == max(points[fits] @ values, default=-1), seed
        assert solution.tolist() in points[fits].tolist() if fits.any() else solution is None
        outcomes.add(fits.any())
    assert outcomes == {True, False}


def test_a_run_stores_bounds_that_prove_its_splits_without_a_search(tmp_path):
    # Every county fits in a district, but only `d` fills one, so the other three share two.
    people, counties = [40, 10, 30, 20, 25, 25], "abbcdd"
    units = [
        Unit(str(at), f"Town {at}", "R0", count, 1000.0 * at, 0.0, subdivision=county)
        for at, (count, county) in enumerate(zip(people, counties, strict=True))
    ]
    write_folder(tmp_path, with_split_column(Instance.of("line", units, pairwise("012345"))))
    flags = {"criteria": "deviation,splits", "require": "deviation <= 3", "effort": 0.1}
    mcpen.solve(tmp_path, db=tmp_path / "mcpen.db", **vars(Rules(3, 3, 1, 1)), **flags)
    with Database(tmp_path / "mcpen.db") as database:
        for deviation, proven, bound in (3, True, 1), (7, True, 1), (70, False, 0):
            answer = answer_query(database, f"min splits where deviation <= {deviation}").answer
            assert (answer.proven, answer.bound) == (proven, bound)
        assert not verify_database(database).faults
