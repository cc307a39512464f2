import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcpen.errors import InputError
from mcpen.model.criteria import CUT_EDGES, MAL, measurable, with_terms
from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.rules import Rules
from mcpen.model.subproblem import Objective
from mcpen.solver.sampling import ensemble, enumeration
from tests.ensembles import plans_in, probabilities, sample, space_of, state_of
from tests.instances import cases, grid, keeping, paired_cases, random_keeping, rich_cases
from tests.legal_plans import every_regional_plan

TOLERANCES = st.sampled_from([1, 10, 25, 50, 100, 400])
SMALL = {"units": (2, 7)}


def assert_matches_brute_force(space):
    expected = probabilities(space)
    if not expected:
        with pytest.raises(InputError, match="has no plan"):
            sample(space, "exact")
        return
    [listed] = sample(space, "exact").regions
    states = [state_of(plan) for plan in plans_in(space, listed)]
    assert len(states) == len(expected)
    assert dict(zip(states, listed.weights, strict=True)) == pytest.approx(expected, rel=1e-12)


@given(cases(**SMALL) | paired_cases(**SMALL), TOLERANCES)
def test_lists_each_state_once_with_its_probability(case, tolerance):
    assert_matches_brute_force(space_of(*case, tolerance))


@given(cases(units=(4, 7)), TOLERANCES, st.integers(0, 999), st.integers(0, 2))
def test_kept_districts_and_whole_areas_narrow_the_list(case, tolerance, seed, count):
    instance, rules = case
    rng, problem = random.Random(seed), space_of(*case, 1).problem
    current = rng.choice(every_regional_plan(instance, rules, problem.region, problem.quota))
    instance, _ = random_keeping(rng, instance, current, count)
    assert_matches_brute_force(space_of(instance, rules, tolerance))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("criterion", [CUT_EDGES, MAL])
def test_a_requirement_narrows_the_list(criterion, sign):
    instance, rules, objective = grid(2, 4), Rules(3, 7, 1, 4), Objective(criterion, sign)
    free = space_of(instance, rules, 40)
    ticks = sample(free, "exact").regions[0].ticks[criterion.column]
    pair = Pair("000000", "001002", together=False)
    ceilings = {objective: float(np.median(sign * ticks))}
    narrowed = space_of(instance, rules, 40, ceilings=ceilings, extra_pairs=(pair,))
    assert 0 < len(probabilities(narrowed)) < len(ticks)
    assert_matches_brute_force(narrowed)


@given(rich_cases(units=(2, 6)))
def test_a_state_is_scored_with_its_own_seats_as_by_the_plain_model(case):
    space = space_of(*case, 10**4)
    [listed] = sample(space, "exact").regions
    plans = plans_in(space, listed)[:20]
    for quantity in with_terms(measurable(case[0])):
        expected = [space.problem.measure(plan, Objective(quantity, 1)) for plan in plans]
        assert listed.ticks[quantity.column][:20].tolist() == expected


def test_a_district_exactly_at_the_tolerance_is_within_it():
    units = [Unit("a", "a", "R", 107, 0, 0), Unit("b", "b", "R", 93, 0, 0)]
    instance, rules = Instance.of("two", units, [("a", "b")]), Rules(2, 2, 1, 1)
    assert len(sample(space_of(instance, rules, 7), "exact").regions[0]) == 1
    with pytest.raises(InputError, match=r"a alone is beyond the tolerance of 6\.999%"):
        sample(space_of(instance, rules, "6.999"), "exact")


def test_a_search_that_is_paused_often_lists_the_same_states(monkeypatch):
    monkeypatch.setattr(enumeration, "_TASK_STATES", 3)
    monkeypatch.setattr(enumeration, "_TASK_STEPS", 17)
    assert_matches_brute_force(space_of(grid(2, 4), Rules(3, 7, 1, 4), 40))


def test_counts_the_published_divisions_of_a_square_grid():
    """OEIS A172477: a 5 by 5 grid falls into five equal pieces in 4,006 ways."""
    instance = grid(5, 5)
    instance = replace(instance, units=tuple(replace(u, population=1) for u in instance.units))
    assert len(sample(space_of(instance, Rules(5, 5, 1, 1), 1), "exact").regions[0]) == 4006


def test_a_region_with_too_many_states_is_sampled_unless_exact_is_asked_for(monkeypatch):
    few = enumeration.ListingLimits(states=5, steps=10**6)
    monkeypatch.setattr(ensemble, "_LIMITS", {"auto": few, "exact": few})
    space = space_of(grid(3, 3), Rules(2, 2, 1, 1), 50)
    assert not sample(space, "auto", samples=8).regions[0].exact
    with pytest.raises(InputError, match="cannot all be listed"):
        sample(space, "exact")


def test_a_large_region_is_listed_if_kept_districts_leave_few_units():
    instance, rules = grid(4, 17), Rules(5, 5, 1, 1)
    with pytest.raises(InputError, match="over 63 units"):
        sample(space_of(instance, rules, 30), "exact")
    space = space_of(instance, rules, 30)
    [current] = plans_in(space, sample(space, "chain", samples=1).regions[0])
    instance, _ = keeping(instance, current, ["0", "1", "2"])
    space = space_of(instance, rules, 30)
    assert state_of(current) in map(state_of, plans_in(space, sample(space, "exact").regions[0]))
