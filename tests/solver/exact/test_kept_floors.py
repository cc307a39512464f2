"""The quick bounds on gaps, where districts are kept and areas stay whole, against brute force."""

import random

from mcpen.model.criteria import DEVIATION, DEVIATION_RANGE, MAL, MAL_MAX
from mcpen.model.rules import Rules
from mcpen.model.subproblem import Objective, Subproblem
from mcpen.solver.exact.relaxations.floors import RegionFloors
from tests.instances import random_keeping, random_map
from tests.legal_plans import every_regional_plan


def test_no_plan_beats_a_bound_and_what_is_kept_raises_some(request):
    raised = 0
    for seed in range(request.config.getoption("--maps") // 2):
        rng = random.Random(seed)
        free, districts = random_map(seed, [6], rng.choice([3, 60, 10**6])), rng.randint(2, 4)
        rules = Rules(districts, rng.randint(districts, 3 * districts), 1, 3)
        current = rng.choice(every_regional_plan(free, rules, "R0", rules.total))
        instance, _ = random_keeping(rng, free, current, rng.randint(0, 2))
        plans = every_regional_plan(instance, rules, "R0", rules.total)
        subproblem = Subproblem(instance, rules, "R0", rules.total)
        for goal in map(Objective.best, (MAL, MAL_MAX, DEVIATION, DEVIATION_RANGE)):
            floor = RegionFloors(instance, rules, "R0").quick(rules.total, goal)
            assert floor <= min(subproblem.measure(plan, goal) for plan in plans), seed
            raised += floor > RegionFloors(free, rules, "R0").quick(rules.total, goal)
    assert raised
