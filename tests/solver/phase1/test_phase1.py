from itertools import product

import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.formats.plans import read_allocation
from mcpen.formats.sources.instance import locate_instance
from mcpen.model.criteria import MAL
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.seats import Nation
from mcpen.solver import milp
from mcpen.solver.budget import Budget
from mcpen.solver.phase1 import allocation as allocating
from mcpen.solver.phase1 import grouping
from mcpen.solver.phase1 import ties as tying
from mcpen.solver.phase1.allocation import Allocator
from mcpen.solver.phase1.decomposition import PhaseOne
from mcpen.solver.region import Region
from mcpen.solver.results import unpacked
from tests.instances import cases, grid, inversions, lowest_total_gap, random_map


def brute_force(instance, rules):
    """Compute the cost of every allocation."""
    costs = [
        {
            RegionQuota(k, s): lowest_total_gap(instance, rules, region, k, s)
            for k in range(1, min(len(units), rules.districts) + 1)
            for s in range(k * rules.min_seats, min(rules.seats, k * rules.max_seats) + 1)
        }
        for region, units in instance.regions.items()
    ]
    return {
        allocation: sum(cost[quota] for cost, quota in zip(costs, allocation, strict=True))
        for allocation in product(*costs)
        if tuple(map(sum, zip(*allocation, strict=True))) == rules.total
    }


def fairest_ties(instance, costs):
    """Find the cheapest allocations, and of those the ones with the fewest inversions."""
    people = [sum(unit.population for unit in units) for units in instance.regions.values()]
    ranks = {a: (cost, inversions(people, [q.seats for q in a])) for a, cost in costs.items()}
    best = min(ranks.values())
    return {allocation for allocation, rank in ranks.items() if rank == best}


def papers_model(instance, rules):
    """Solve (6) to (16) whole, with the slips in (7), (10) and (13) mended, for MAL in percent."""
    model, units = pulp.LpProblem("paper", pulp.LpMinimize), range(len(instance.units))
    x = {(i, j): model.add_variable(f"x_{i}_{j}", 0, 1, "Integer") for i in units for j in units}
    y = [model.add_variable(f"y_{j}", 0, 1, "Integer") for j in units]
    e = [model.add_variable(f"e_{j}", 0, None, "Integer") for j in units]
    delta = [model.add_variable(f"delta_{j}") for j in units]
    m = [model.add_variable(f"m_{j}", 0) for j in units]
    share = [100 * unit.population / instance.population for unit in instance.units]
    model += 0.5 * pulp.lpSum(m)  # (6)
    model += pulp.lpSum(y) == rules.districts  # (8)
    model += pulp.lpSum(e) == rules.seats  # (9)
    for j in units:
        model += pulp.lpSum(x[j, root] for root in units) == 1  # (7)
        model += x[j, j] - y[j] == 0
        model += delta[j] == pulp.lpSum(share[i] * x[i, j] for i in units) - e[j] * (
            100 / rules.seats
        )  # (10)
        model += m[j] >= delta[j]  # (11)
        model += m[j] >= -delta[j]  # (12)
        model += e[j] >= rules.min_seats * y[j]  # (14)
        model += e[j] <= rules.max_seats * y[j]  # (15)
        for i in units:
            model += x[i, j] <= y[j]
            model += x[i, j] <= int(instance.units[i].region == instance.units[j].region)  # (13)
    outcome = milp.minimise(model)
    assert outcome.optimal
    return outcome.bound


def mal(instance, rules, ticks):
    return MAL.value(ticks, Nation(instance.population, rules.seats))


@given(cases(regions=(1, 3), units=(1, 6), most_districts=5))
def test_it_finds_the_optimum_and_the_ties_that_brute_force_does(case):
    costs = brute_force(*case)
    ties = fairest_ties(case[0], costs)
    phase_one = PhaseOne(*case, seed=1, budget=Budget())
    found = {
        tuple(allocation[region] for region in case[0].regions)
        for allocation in phase_one.allocations
    }
    assert phase_one.bound == min(costs.values())
    assert found <= ties and len(found) == min(8, len(ties))
    for allocation in phase_one.allocations:
        assert sum(phase_one.groupings[key].cost for key in allocation.items()) == phase_one.bound


@settings(max_examples=40)
@given(st.lists(st.integers(1, 9), min_size=4, max_size=5), st.integers(2, 7), st.data())
def test_spare_seats_go_by_people_whatever_the_anchor_says(people, spare, data):
    # A giant that cannot have its due leaves seats that the others may share in many ways.
    units = [Unit(f"u{n}", "", f"R{n}", count, 0, 0) for n, count in enumerate([200, *people])]
    instance, rules = Instance.of("", units, []), Rules(len(units), len(units) + 3 + spare, 1, 4)
    costs = brute_force(instance, rules)
    anchor = data.draw(st.sampled_from(sorted(costs)))

    def distance(allocation):
        return sum(abs(a.seats - b.seats) for a, b in zip(allocation, anchor, strict=True))

    nearest = sorted(fairest_ties(instance, costs), key=lambda a: (distance(a), a))[:2]
    allocator = Allocator(instance, rules, dict(zip(instance.regions, anchor, strict=True)), 2)
    assert [tuple(found.values()) for found in allocator.cheapest({}).allocations] == nearest


def test_exchanges_mend_the_order_of_too_many_regions_to_branch_on(monkeypatch):
    monkeypatch.setattr(tying, "_MAX_WORK", 0)
    people = [5_000, *range(1, 30)]
    units = [Unit(f"u{n}", "", f"R{n:02}", count, 0, 0) for n, count in enumerate(people)]
    anchor = {f"R{n:02}": RegionQuota(1, 3 - n // 10) for n in range(30)}
    found = Allocator(Instance.of("", units, []), Rules(30, 60, 1, 3), anchor, 8).cheapest({})
    assert {inversions(people, [q.seats for q in a.values()]) for a in found.allocations} == {0}


@settings(max_examples=20)
@given(cases(regions=(1, 3), units=(2, 4), most_districts=5))
def test_it_finds_the_optimum_of_the_papers_whole_model(case):
    phase_one = PhaseOne(*case, seed=1, budget=Budget())
    assert mal(*case, phase_one.bound) == pytest.approx(papers_model(*case), abs=1e-6)


@settings(max_examples=30)
@given(cases(regions=(2, 3), units=(1, 5), most_districts=5), st.sampled_from([None, 1e-9]))
def test_the_bound_holds_when_the_search_is_local_or_cut_short(case, seconds):
    costs = brute_force(*case)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(allocating, "_MAX_EXACT_WORK", 0)
        patch.setattr(allocating, "_REACH", RegionQuota(1, 1))
        phase_one = PhaseOne(*case, seed=1, budget=Budget(seconds=seconds))
    assert phase_one.bound <= min(costs.values())
    for allocation in phase_one.allocations:
        found = sum(phase_one.groupings[key].cost for key in allocation.items())
        assert found >= costs[tuple(allocation[region] for region in case[0].regions)]


@settings(max_examples=30)
@given(cases(regions=(2, 4), units=(1, 6), most_districts=9), st.randoms(use_true_random=True))
def test_prices_bound_as_well_from_the_corners_as_from_every_quota(case, rng):
    allocator = Allocator(*case, {}, 1)
    keys, seat = list(allocator.possible_quotas()), allocator.nation.people
    known = {key: allocator.bound(*key) + rng.randint(0, 3 * seat) for key in keys[::2]}
    for region in allocator.ranges:
        own = {quota: cost for (name, quota), cost in known.items() if name == region}
        every = {q: own.get(q, allocator.bound(name, q)) for name, q in keys if name == region}
        a, b = rng.randint(-4 * seat, 4 * seat), rng.randint(-2 * seat, 2 * seat)
        from_corners, from_every = (
            min(cost - a * k - b * s for (k, s), cost in costs.items())
            for costs in (allocator._corners(region, own), every)
        )
        # Corners leave out only that people come whole.
        assert 0 <= from_every - from_corners <= case[1].districts * case[1].seats


def test_many_regions_get_the_optimum_and_a_bound_that_meets_it(monkeypatch):
    instance, rules = random_map(1, [12] * 40, 10**5), Rules(80, 400, 3, 8)
    exact = Allocator(instance, rules, {}, 1).cheapest({}).cost
    monkeypatch.setattr(allocating, "_MAX_EXACT_WORK", 0)
    allocator = Allocator(instance, rules, {}, 1)
    assert allocator.lowest_cost({}) == allocator.cheapest({}).cost == exact


def test_a_large_region_is_grouped_evenly_without_annealing():
    region = Region(grid(40, 40), Rules(7, 30, 3, 8), "R0", RegionQuota(7, 30))
    found = grouping.search(region, 0, 1, Budget())
    scores = unpacked(region, found.labels).scores
    assert scores["mal"] == mal(region.instance, region.rules, found.cost) < 0.01


def test_a_region_that_cannot_reach_its_bound_raises_it():
    # Two seats suit the west as a whole, but its three towns make two uneven districts.
    people = {"w1": 55, "w2": 55, "w3": 55, **{f"e{n}": 15 for n in range(9)}}
    units = [Unit(name, name, name[0], count, 0, 0) for name, count in people.items()]
    instance, rules = Instance.of("lumpy", units, []), Rules(4, 4, 1, 1)
    hoped = Allocator(instance, rules, {}, 8).cheapest({}).cost
    assert (
        hoped
        < PhaseOne(instance, rules, 1, Budget()).bound
        == min(brute_force(instance, rules).values())
    )


@settings(max_examples=30)
@given(cases(units=(3, 9)))
def test_branching_is_exact_and_the_milp_proves_nothing(case):
    instance, rules = case
    region = Region(instance, rules, "R0", rules.total)
    truth = lowest_total_gap(instance, rules, "R0", *rules.total)
    poor = grouping.search(region, 0, 1, Budget(effort=1e-9))
    exact, (relaxed, _) = (
        grouping.by_branch_and_bound(region, poor, 10**6),
        grouping.by_milp(region, poor, 10**4, 60),
    )
    assert exact.bound == exact.cost == truth
    assert unpacked(region, exact.labels).scores["mal"] == mal(*case, truth)
    assert relaxed.bound == poor.bound
    assert truth <= relaxed.cost <= truth + 1e-4 * instance.population * rules.seats + 1


def test_a_search_that_runs_out_of_work_proves_nothing():
    region = Region(random_map(1, [24], 10**7), Rules.of(4), "R0", RegionQuota(4, 4))
    found = grouping.search(region, 0, 1, Budget())
    assert not grouping.by_milp(region, found, nodes=1, seconds=60)[0].is_optimal
    assert not grouping.by_branch_and_bound(region, found, steps=1000).is_optimal


@pytest.mark.parametrize(
    ("rules", "optimum", "ties"),
    [(Rules(28, 155, 3, 8), 3.281785, 8), (Rules(28, 120, 2, 8), 2.250472, 935)],
)
def test_chile(chile, rules, optimum, ties):
    phase_one = PhaseOne(chile.instance, rules, 1, Budget())
    assert round(mal(chile.instance, rules, phase_one.bound), 6) == optimum
    assert len(phase_one.allocations) == 8
    assert len(Allocator(chile.instance, rules, {}, 1000).cheapest({}).allocations) == ties


def test_the_bound_respects_a_fixed_allocation(chile):
    rules = Rules(28, 155, 3, 8)
    fixed = read_allocation(locate_instance(None) / "paper-allocation.csv", chile.instance)
    phase_one = PhaseOne(chile.instance, rules, 1, Budget(), fixed=fixed)
    assert (round(mal(chile.instance, rules, phase_one.bound), 6), phase_one.allocations) == (
        3.282276,
        [fixed],
    )


def test_ties_nearest_to_the_anchor_come_first(chile):
    rules = Rules(28, 155, 3, 8)
    last = PhaseOne(chile.instance, rules, 1, Budget()).allocations[-1]
    assert PhaseOne(chile.instance, rules, 1, Budget(), anchor=last).allocations[0] == last
