"""Moves of one unit, against brute force."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.model.criteria import CRITERIA
from mcpen.model.editing import MoveEvaluator
from mcpen.model.instance import Pair
from mcpen.model.plan import District, Plan
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer
from mcpen.render.edits import refusal_sentence
from tests.instances import legal_plans, paired_cases, rich_cases
from tests.model.test_reference import LINE


def every_move(plan, legal):
    """Give each unit and district, with the resulting plan if brute force lists it as legal."""
    by_groups = {frozenset(d.units for d in other.districts): other for other in legal}
    for unit in sorted(plan.assignment):
        for label, units, _ in plan.districts:
            groups = {d.units - {unit} for d in plan.districts if d.label != label}
            after = by_groups.get(frozenset({*groups, units | {unit}}))
            yield unit, label, None if unit in units else after


@settings(max_examples=40)
@given(paired_cases(units=(3, 7)) | rich_cases(units=(3, 7)), st.data())
def test_a_move_is_refused_exactly_when_it_breaks_a_rule(case, data):
    instance, rules = case
    if not (legal := legal_plans(instance, rules, "R0", rules.total)):
        return
    plan = data.draw(st.sampled_from(legal))
    moves = MoveEvaluator(Scorer(instance, rules.seats), rules)
    for unit_id, target, after in every_move(plan, legal):
        unit = instance.by_id[unit_id]
        assert (moves.refusal(plan, unit, target) is None) == (after is not None)
        if after:
            assert moves.moved(plan, unit, target).fingerprint == after.fingerprint


@settings(max_examples=40)
@given(rich_cases(units=(4, 7)), st.sampled_from(CRITERIA), st.data())
def test_the_best_moves_are_those_that_trying_all_gives(case, criterion, data):
    instance, rules = case
    legal, scorer = legal_plans(*case, "R0", rules.total), Scorer(instance, rules.seats)
    plan = data.draw(st.sampled_from(legal))

    def cost(candidate):
        return criterion.sign * scorer.score(candidate)[criterion.column]

    costs = sorted(cost(after) for _, _, after in every_move(plan, legal) if after)
    best = MoveEvaluator(scorer, rules).improvements(plan, criterion, 3, lambda: True)
    assert [criterion.sign * o.value for o in best] == [c for c in costs if c < cost(plan)][:3]


@pytest.mark.parametrize(
    ("districts", "pairs", "move", "reason"),
    [
        ("ab c de", [], "a=0", "it is there already"),
        ("ab c de", [], "c=0", "it is the only unit of its district"),
        ("ab c de", [], "e=1", "it lies in south, and that district in north"),
        ("ab c de", [], "a=1", "it does not border on that district"),
        ("ab c de", [Pair("a", "b", True)], "b=1", "it must stay together with a"),
        ("ab c de", [Pair("b", "c", False)], "b=1", "it must stay apart from c"),
        ("a c de", [Pair("a", "b", True)], "b=1", "it must stay together with a"),
        # The plans below break a rule already. A move may leave that, but not worsen it.
        ("ab cde", [], "c=0", None),
        ("ab cde", [], "b=1", "it lies in north, and that district in south"),
        ("a bcde", [], "b=0", None),
        ("abc de", [], "c=1", "it lies in north, and that district in south"),
        ("abcd e", [], "d=1", None),
        ("ac b de", [], "c=1", None),
        ("a bc de", [Pair("a", "c", True)], "b=0", None),
        ("a c de", [], "b=1", None),
    ],
)
def test_a_refusal_names_its_reason(districts, pairs, move, reason):
    instance, rules = replace(LINE, pairs=tuple(pairs)), Rules(3, 10, 1, 6)
    groups = enumerate(districts.split())
    plan = Plan(tuple(District(str(at), frozenset(units), 3) for at, units in groups))
    unit, target = instance.by_id[move[0]], move[2]
    refusal = MoveEvaluator(Scorer(instance, 10), rules).refusal(plan, unit, target)
    sentence = refusal and refusal_sentence(instance, unit, target, refusal)
    assert sentence == (reason and f"{unit.name} cannot move to district {target}: {reason}.")
