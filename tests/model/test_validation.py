"""The one statement of the rules: against brute force, and against the search's compiled copy."""

import json
from dataclasses import replace

from hypothesis import given, settings

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.instance import Pair
from mcpen.model.plan import District, Plan
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer
from mcpen.model.validation import Breach, BreachKind, PlanValidator
from mcpen.render.breaches import breach_sentences
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import (
    legal_plans,
    naive_front,
    paired_cases,
    partitions,
    plan_of,
    write_folder,
)
from tests.model.test_reference import LINE


def accepted_plans(instance, rules):
    """Keep those of all groupings of the units in which the validator finds no breach."""
    validator, groupings = (
        PlanValidator(instance, rules),
        partitions(list(instance.by_id), rules.districts),
    )
    plans = (plan_of(instance, rules, groups, rules.seats) for groups in groupings)
    return [plan for plan in plans if not validator.check(plan)]


@settings(max_examples=30)
@given(paired_cases(units=(2, 6)))
def test_the_validator_accepts_exactly_the_legal_plans(case):
    instance, rules = case
    assert set(accepted_plans(*case)) == set(legal_plans(instance, rules, "R0", rules.total))


@settings(max_examples=15)
@given(paired_cases(units=(3, 6)))
def test_the_search_keeps_the_validators_rules_and_no_others(tmp_path_factory, case):
    instance, rules = case
    folder, accepted = write_folder(tmp_path_factory.mktemp("map"), instance), accepted_plans(*case)
    try:
        run = solve_into(folder / "mcpen.db", folder, **vars(rules))
    except (InputError, NoAnswerError):
        assert not accepted
        return
    with Database(folder / "mcpen.db") as database:
        found = [p for archive in database.archives(run) for p in database.candidates(archive)]

    def costs(scores):
        return tuple(criterion.sign * scores[criterion.column] for criterion in PAPER_CRITERIA)

    scorer = Scorer(instance, rules.seats)
    assert {plan.fingerprint for plan in found} <= {plan.fingerprint for plan in accepted}
    assert {costs(plan.scores) for plan in found} == naive_front(
        costs(scorer.score(plan)) for plan in accepted
    )


def test_each_breach_is_data_that_survives_json_and_has_a_sentence():
    instance = replace(LINE, pairs=(Pair("a", "c", False), Pair("a", "d", True)))
    plan = Plan((District("p", frozenset("ac"), 7), District("q", frozenset("cd"), 1)))
    breaches = PlanValidator(instance, Rules(3, 10, 2, 6)).check(plan)
    totals = {"districts": 2, "seats": 8, "due_districts": 3, "due_seats": 10}
    assert breaches == [
        Breach(BreachKind.UNASSIGNED, units=("b", "e")),
        Breach(BreachKind.REPEATED, units=("c",)),
        Breach(BreachKind.DISCONNECTED, ("p",), ("c",), numbers={"pieces": 2}),
        Breach(BreachKind.TOO_MANY_SEATS, ("p",), numbers={"seats": 7, "limit": 6}),
        Breach(BreachKind.CROSSES_REGIONS, ("q",), ("d",), ("north", "south")),
        Breach(BreachKind.TOO_FEW_SEATS, ("q",), numbers={"seats": 1, "limit": 2}),
        Breach(BreachKind.PAIR_SEPARATED, ("p", "q"), ("a", "d")),
        Breach(BreachKind.WRONG_TOTALS, numbers=totals),
    ]
    assert [Breach.from_json(json.loads(json.dumps(b.as_json()))) for b in breaches] == breaches
    assert breach_sentences(instance, breaches[5:7]) == [
        "District q has 1 seat; the rules say at least 2.",
        "a and d must be together, but are in districts p and q.",
    ]
