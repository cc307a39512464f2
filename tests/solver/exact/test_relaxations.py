import math
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from mcpen.model.criteria import MOVED, QUANTITIES
from mcpen.model.instance import Pair
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import LOWEST_MAL, LOWEST_MAL_MAX, Baseline, Objective, Subproblem
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.work import Allowance
from tests.instances import enriched, random_map
from tests.legal_plans import every_regional_plan

SEEDS = range(250)
ON_GAPS = [LOWEST_MAL] * 2 + [LOWEST_MAL_MAX]
ON_GAPS += [Objective.best(c) for c in QUANTITIES if c.name.startswith("deviation")]


@cache
def small_case(seed):
    """A subproblem, each objective's ticks for all its plans, and some sets of ceilings."""
    rng = random.Random(seed)
    instance = random_map(seed, [rng.randint(2, 7), 2], rng.choice([3, 60, 10**6, 10**8]))
    instance = enriched(instance, seed)
    ids = sorted(unit.id for unit in instance.regions["R0"])
    if seed % 5 == 0:  # Units that share a coordinate, or lie in no subdivision.
        units = [
            replace(u, x=u.x // 4e4 * 4e4, y=u.y // 4e4 * 4e4, subdivision=rng.choice(["a", None]))
            for u in instance.units
        ]
        instance = replace(instance, units=tuple(units))
    if seed % 7 == 0:
        instance = replace(instance, pairs=(Pair(*sorted(rng.sample(ids, 2)), seed % 2 == 0),))
    districts, fewest = min(rng.choice([1, 2, 2, 3, 3, 4]), len(ids)), rng.randint(1, 2)
    most = fewest + rng.randint(0, 2)
    quota = RegionQuota(districts, rng.randint(districts * fewest, districts * most))
    rules = Rules(districts + 1, quota.seats + rng.randint(fewest, most), fewest, most)
    subproblem = Subproblem(instance, rules, "R0", quota)
    by = rng.choice(["population", "units", "area"])
    target = Baseline("", by, {u: rng.choice("xyz") for u in ids if rng.random() < 0.9})
    objectives = [Objective(criterion, sign) for criterion in QUANTITIES for sign in (1, -1)]
    objectives += [Objective(MOVED, sign, target) for sign in (1, -1)]
    plans = every_regional_plan(instance, rules, "R0", quota)
    ticks = {o: [subproblem.measure(plan, o) for plan in plans] for o in objectives if o.sign > 0}
    ticks |= {o._replace(sign=-1): [-value for value in values] for o, values in ticks.items()}
    ceilings = [{}]
    for bounded in ([rng.choice(ON_GAPS)], [*rng.sample(ON_GAPS, 2), rng.choice(objectives)]):
        if plans:
            ceilings.append({o: min(rng.choices(ticks[o], k=4)) for o in bounded})
    return subproblem, ticks, ceilings


def optima(ticks, ceilings):
    plans = range(len(ticks[LOWEST_MAL]))
    within = [at for at in plans if all(ticks[o][at] <= most for o, most in ceilings.items())]
    return {o: min((ticks[o][at] for at in within), default=math.inf) for o in ticks}


def tight_shares(bound_of, seeds):
    """Check every bound, and give the share of each criterion's that are all but its optimum."""
    tight, cases = Counter(), Counter()
    for seed in seeds:
        subproblem, ticks, ceiling_sets = small_case(seed)
        floors = RegionFloors(subproblem.instance, subproblem.rules, "R0")
        forced = subproblem.quota.districts in (1, len(subproblem.units))
        for ceilings in ceiling_sets:
            for objective, best in optima(ticks, ceilings).items():
                bound = bound_of(floors, subproblem.quota, objective, ceilings)
                assert -math.inf < bound <= best, (seed, objective, ceilings)
                if subproblem.quota.districts == 1:
                    assert bound == best, (seed, objective)
                elif forced and not ceilings:
                    assert bound == best or objective.needs_other_seats, (seed, objective)
                elif not forced and not objective.is_reversed and 0 < abs(best) < math.inf:
                    cases[objective.criterion.name] += 1
                    tight[objective.criterion.name] += bound >= best - 0.02 * abs(best)
    return {name: tight[name] / count for name, count in cases.items()}


def test_quick_bounds_never_pass_the_optimum_and_often_reach_it():
    shares = tight_shares(RegionFloors.quick, SEEDS)
    for name in ("MAL", "G", "T", "cut_edges", "splits", "moved", "minority"):
        assert shares[name] > 0.05, name


@pytest.mark.slow
def test_thorough_bounds_never_pass_the_optimum_and_mostly_reach_it():
    def thorough(floors, *question):
        bound = floors.thorough(*question, Allowance(math.inf))
        assert bound >= floors.quick(*question)
        return bound

    shares = tight_shares(thorough, SEEDS[:120])
    for name in ("D", "G", "T", "moved"):
        assert shares[name] > 0.8, name


@pytest.mark.parametrize("quota", [(0, 0), (2, 5), (2, 17), (55, 165)])
def test_a_quota_that_has_no_plan_has_an_infinite_bound(chile, quota):
    floors = RegionFloors(chile.instance, Rules(28, 155, 3, 8), "Bío-Bío")
    assert floors.quick(RegionQuota(*quota), LOWEST_MAL) == math.inf


def test_quick_bounds_load_no_solver():
    program = """
import sys
from mcpen.model.criteria import CRITERIA
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import Objective
from mcpen.solver.exact.relaxations.floors import RegionFloors
units = [Unit(name, name, "", 5, at, 0, baseline="1") for at, name in enumerate("abc")]
floors = RegionFloors(Instance.of("", units, ["ab", "bc"]), Rules(2, 4, 1, 4), "")
for criterion in CRITERIA:
    for districts in (1, 2, 3):
        floors.quick(RegionQuota(districts, 4), Objective.best(criterion))
assert not {"numba", "highspy", "pulp", "networkx"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
