from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.errors import InputError, McpenError
from mcpen.query.language.parser import KEYWORDS, expected_after, parse
from mcpen.query.language.syntax import QueryError
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope


def meaning(text):
    query = parse(text)
    return (
        query.goals,
        [(hold.criterion, hold.slack) for hold in query.holds],
        [t.rule for t in query.tests],
        query.count,
    )


@pytest.mark.parametrize(
    "text",
    [
        "MIN mal GIVEN mal_max",
        "min MAL|MAL_j*",
        "min MAL | mal_j**",
        "given MAL_j * min MAL",
        "  min\tMAL\ngiven MAL_j",
    ],
)
def test_spellings_of_one_query(text):
    assert meaning(text) == meaning("min MAL given MAL_j*")


@pytest.mark.parametrize(
    "number", ["12km", "12 KM", "12000m", "12,000", "12_000", "1.2e4", "12000."]
)
def test_spellings_of_a_distance(number):
    assert parse(f"where D <= {number}").tests[0].rule.value == Decimal(12_000)


def test_unit_names_need_quotes_only_for_commas_and_brackets():
    rule = parse("""where apart(San José de Maipo , O'Higgins,"a, (b)")""").tests[0].rule
    assert [unit.text for unit in rule.units] == ["San José de Maipo", "O'Higgins", "a, (b)"]


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("min ", "MLA", "No criterion 'MLA'; did you mean MAL?"),
        ("min MAL ", "gvien D", "did you mean given?"),
        ("min MAL where ", "domintes current", "did you mean dominates?"),
        ("min MAL where D <", "", "ends where a number or a plan's name should come"),
        ("where MAL < ", "1,5", "comma in 1,5 is unclear"),
        ("where MAL < ", "3km", "MAL is not measured in km"),
        ("min D given MAL ", "<= 4", "Put bounds after `where`"),
        ("min D given MAL within ", "5", "Expected a percentage"),
        ("min D given MAL and ", "mal", "held twice"),
        ("min D top ", "0", "1 or more"),
        ("where together(a", ")", "Expected ','"),
        ("where dominates ", '"open', "never closed"),
        ("", "", "Try: min MAL"),
    ],
)
def test_a_mistake_gets_a_caret_and_a_suggestion(before, after, message):
    with pytest.raises(QueryError) as caught:
        parse(before + after)
    assert message in str(caught.value)
    assert str(caught.value).splitlines()[1] == " " * len(before) + "^"


def test_a_query_over_2000_characters_is_refused():
    assert parse("min MAL".ljust(2000)).goals
    with pytest.raises(InputError, match="2,001 characters"):
        parse("min MAL".ljust(2001))


def test_it_knows_what_may_come_next():
    assert expected_after("closest to current by ") == ["population", "units", "area"]
    assert {"then", "given", "where", "top"} <= set(expected_after("min MAL "))


words = st.sampled_from(
    [*KEYWORDS, "MAL", "D", "current", "9", "1e99", "9" * 30, "000000", "%", *"()<>=,|*'\""]
)


@settings(max_examples=400)
@given(
    st.text() | st.lists(words | st.text(max_size=3)).map(" ".join),
    st.sampled_from(["", "min D ", "where D < ", "where "]),
)
def test_any_text_gives_an_answer_or_a_clear_error(town, text, start):
    with suppress(McpenError):
        assert QueryRunner(find_scope(town, None, "R0"), start + text).answer.plans
