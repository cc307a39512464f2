"""An ensemble's distribution by brute force, with the plain model and NetworkX alone."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np

from mcpen.model.ensemble import StateSpace
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Subproblem
from mcpen.solver.sampling import sample_ensemble
from mcpen.solver.workers.local import local_workers
from mcpen.support.progress import Observer
from tests.instances import honours
from tests.legal_plans import every_regional_plan


def space_of(instance, rules, tolerance, known=None, **conditions):
    """The states of a map that is one region."""
    [region] = instance.regions
    quota = RegionQuota(rules.districts, rules.seats)
    problem = Subproblem(instance, rules, region, quota, **conditions)
    return StateSpace(problem, Fraction(tolerance), known)


def sample(space, method, samples=None, seed=1, workers=1, observer=None, unmixed=lambda _: ()):
    with local_workers(workers) as runner:
        return sample_ensemble(
            [space],
            method=method,
            samples=samples,
            seed=seed,
            runner=runner,
            observer=observer or Observer(),
            unmixed=unmixed,
        )


def state_of(plan):
    return frozenset((district.units, district.seats) for district in plan.districts)


def probabilities(space):
    """Each state's probability."""
    problem, instance = space.problem, space.problem.instance
    per_seat = Fraction(sum(unit.population for unit in problem.units), problem.quota.seats)

    @cache
    def trees(units):
        graph = instance.graph.subgraph(units)
        adjacency = nx.to_numpy_array(graph)
        return round(np.linalg.det((np.diag(adjacency.sum(axis=0)) - adjacency)[1:, 1:]))

    def passes(plan):
        district = plan.assignment
        return (
            all(
                abs(instance.people(d.units) / (d.seats * per_seat) - 1) * 100 <= space.tolerance
                for d in plan.districts
            )
            and honours(instance, [d.units for d in plan.districts])
            and all((district[a] == district[b]) == rule for a, b, rule in problem.extra_pairs)
            and (
                len(plan.districts) == 1
                or all(problem.measure(plan, o) <= most for o, most in problem.ceilings.items())
            )
        )

    plans = every_regional_plan(instance, problem.rules, problem.region, problem.quota)
    weights = {
        state_of(plan): math.prod(trees(d.units) for d in plan.districts)
        for plan in filter(passes, plans)
    }
    total = sum(weights.values())
    return {state: weight / total for state, weight in weights.items()}


def plan_from(space, assignment, seats):
    units = space.problem.instance.regions[space.problem.region]
    members = [[] for _ in seats]
    for unit, district in zip(units, assignment, strict=True):
        members[district].append(unit.id)
    return Plan(tuple(District(str(n), frozenset(u), seats[n]) for n, u in enumerate(members)))


def plans_in(space, samples):
    return [
        plan_from(space, assignment, seats)
        for block in samples.unpacked()
        for assignment, seats in zip(*(table.tolist() for table in block), strict=True)
    ]


def frequencies(space, samples):
    """How often each state was drawn."""
    units, counts = len(space.problem.units), Counter()
    for block in samples.unpacked():
        rows, repeats = np.unique(np.hstack(block), axis=0, return_counts=True)
        for row, repeat in zip(rows.tolist(), repeats.tolist(), strict=True):
            counts[state_of(plan_from(space, row[:units], row[units:]))] += repeat
    return counts


def chi_squared_score(counts, expected):
    """Pearson's chi-squared as a normal score (Wilson and Hilferty). Rare states are pooled."""
    assert counts.keys() <= expected.keys()
    total, cells = sum(counts.values()), [[0, 0.0]]
    for state in sorted(expected, key=expected.get):
        if cells[-1][1] >= 10:
            cells.append([0, 0.0])
        cells[-1][0] += counts[state]
        cells[-1][1] += expected[state] * total
    freedom = len(cells) - 1
    statistic = sum((seen - due) ** 2 / due for seen, due in cells)
    spread = 2 / (9 * freedom)
    return ((statistic / freedom) ** (1 / 3) - 1 + spread) / math.sqrt(spread)
