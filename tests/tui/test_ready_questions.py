"""Each ready question's answer, against its plain words worked out over every national plan."""

from types import SimpleNamespace

import pytest

from mcpen.model.criteria import CUT_EDGES, DEVIATION
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope
from mcpen.tui.questions import READY_QUESTIONS, glossary, ready_questions
from tests.query.oracle import Candidate, moved, national_candidates

SIGNS = {"mal": 1, "mal_max": 1, "d": 1, "g": 1, "t": -1}


def cost(column):
    return lambda candidate: SIGNS[column] * candidate.scores[column]


def near_lowest(candidates, column, slack=0.0):
    lowest = min(candidate.scores[column] for candidate in candidates)
    return [c for c in candidates if c.scores[column] <= lowest * (1 + slack)]


def worst_scaled(candidates):
    spans = {
        cost(column): (min(values), max(values))
        for column in SIGNS
        if len(set(values := list(map(cost(column), candidates)))) > 1
    }
    return lambda c: max(
        ((of(c) - low) / (high - low) for of, (low, high) in spans.items()), default=0
    )


def meanings(instance, everything, today):
    """For each question, the plans that it is about and what it minimises among them."""
    most_equal = near_lowest(everything, "mal")
    nearly = near_lowest(everything, "mal", 0.1)
    more_equal = [c for c in everything if c.scores["mal"] < today.scores["mal"]]
    as_compact = [c for c in everything if c.scores["d"] <= today.scores["d"]]
    no_worse = [c for c in everything if all(cost(k)(c) <= cost(k)(today) for k in SIGNS)]
    better = [c for c in no_worse if any(c.scores[k] != today.scores[k] for k in SIGNS)]

    def people_moved(candidate):
        return moved(instance, candidate.plan, today.plan, lambda unit: unit.population)

    return {
        "Most equal votes": (everything, cost("mal")),
        "Fairest to the worst-off district": (near_lowest(everything, "mal_max"), cost("mal")),
        "Most compact, of the most equal": (most_equal, cost("d")),
        "Most compact, nearly as equal": (nearly, cost("d")),
        "Big cities apart, of the most equal": (most_equal, cost("g")),
        "Far-flung towns, of the most equal": (most_equal, cost("t")),
        "A balance, nearly the most equal": (nearly, worst_scaled(nearly)),
        "A balance, more equal than today": (more_equal, worst_scaled(more_equal)),
        "Most equal, and as compact as today": (as_compact, cost("mal")),
        "Better than today in every way": (better, cost("mal")),
        "Least change, of the most equal": (most_equal, people_moved),
        "Every plan": (everything, cost("mal")),
    }


def test_on_other_criteria_every_question_seeks_or_limits_equality(town):
    run = SimpleNamespace(criteria=(CUT_EDGES, DEVIATION), scored=town.run().scored)
    for text in filter(None, ready_questions(run, has_today=True).values()):
        assert DEVIATION in QueryRunner(Scope(town, town.run()), text).query.criteria, text
        assert "deviation: how far" in glossary(run, text)


@pytest.mark.slow
async def test_every_ready_question_gets_the_answer_that_its_words_promise(launch, town):
    run = town.run()
    current = town.references(run)["current"]
    today = Candidate(town.load_plan(current), current.scores)
    expected = meanings(town.instance(run), national_candidates(town, run), today)
    assert list(expected) == list(READY_QUESTIONS)
    async with launch(town.path) as analyst:
        for words, (candidates, goal) in expected.items():
            await analyst.burst("a")
            await analyst.burst(*words, "enter")
            assert analyst.app.browser.table.listing.text == READY_QUESTIONS[words], words
            by_fingerprint = {candidate.plan.fingerprint: candidate for candidate in candidates}
            assert analyst.plan.fingerprint in by_fingerprint, words
            answer = by_fingerprint[analyst.plan.fingerprint]
            assert goal(answer) == min(map(goal, candidates)), words
