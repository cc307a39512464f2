"""Each language has every phrase, and writes numbers in its own way."""

import re
from pathlib import Path
from string import Formatter

import pytest

import mcpen.render.brief
from mcpen.model.criteria import CRITERIA, MAL, D, T
from mcpen.model.languages import LANGUAGES
from mcpen.model.validation import Breach, BreachKind
from mcpen.model.voting import COUNTING_RULES
from mcpen.render.brief.figures import ValueWriter
from mcpen.render.brief.language import Language, read_phrases
from mcpen.render.brief.rules import word_breach
from tests.instances import grid

ENGLISH = read_phrases("en")
SAME_IN_SPANISH = {"column.total", "name.unnamed"}
NUMBERS = (
    "pieces seats limit lost gained due_seats districts due_districts min_seats max_seats "
    "other_districts other_seats"
)


def fields(phrase):
    """Find the fields of a phrase, or of its plural."""
    text = phrase if isinstance(phrase, str) else phrase[1]
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("code", [code for code in LANGUAGES if code != "en"])
def test_every_phrase_is_translated_with_the_same_fields(code):
    phrases = read_phrases(code)
    assert phrases.keys() == ENGLISH.keys()
    for key, english in ENGLISH.items():
        assert (type(phrases[key]), fields(phrases[key])) == (type(english), fields(english)), key
        assert phrases[key] != english or key in SAME_IN_SPANISH or key.startswith("format."), key
        words = set(re.findall(r"\w+", re.sub(r"{\w+}", "", str(phrases[key]).lower())))
        assert words.isdisjoint({"the", "of", "and", "is", "to", "in", "with", "seats"}), key


def test_every_phrase_that_the_code_names_exists():
    sources = Path(mcpen.render.brief.__file__).parent.rglob("*.[ph][yt]*")
    text = "".join(path.read_text("utf-8") for path in sources if path.suffix != ".pyc")
    tables = "|".join({key.partition(".")[0] for key in ENGLISH})
    named = set(re.findall(rf"""["']((?:{tables})\.(?!html|css)[a-z_]+)["']""", text))
    named |= {f"criterion.{c.column}.{part}" for c in CRITERIA for part in ("title", "meaning")}
    named |= {f"rule.{rule}" for rule in COUNTING_RULES}
    assert len(named) > 100 and named - ENGLISH.keys() == set()


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_kind_of_breach_has_its_sentence(code):
    say, instance = Language(code), grid(2, 2)
    units, numbers = tuple(instance.by_id)[:2], dict.fromkeys(NUMBERS.split(), 1)
    breaches = [Breach(kind, ("7",), units, ("A", "B"), numbers, "9") for kind in BreachKind]
    assert len({word_breach(say, instance, breach) for breach in breaches}) == len(BreachKind)


def test_numbers_plurals_and_lists():
    english, spanish = Language("en"), Language("es")
    assert english.number(-1234567.891, 2) == "−1,234,567.89"
    assert spanish.number(1234567.891, 2, signed=True) == "+1.234.567,89"
    assert (english.percent(12.34), spanish.percent(-0.01, signed=True)) == ("12.3%", "0,0\xa0%")
    assert [spanish("count.seats", n=n) for n in (1, 1000)] == ["1 escaño", "1.000 escaños"]
    assert spanish.listed(["Arica", "Putre", "Iquique"]) == "Arica, Putre e Iquique"
    assert spanish.listed(["Arica", "Hierro"]) == "Arica y Hierro"
    assert english.listed("abcde", most=2) == "a, b and 3 more"
    assert english("name.given", name="{n} 1.5") == "Plan “{n} 1.5”"


def test_values_that_differ_look_different_and_bounds_stay_proven():
    say = Language("en")
    write = ValueWriter(say, MAL, [3.28171, 3.28179])
    assert (write(3.28171), write(3.28179)) == ("3.2817%", "3.2818%")
    assert ValueWriter(say, D, [18_566_929]).bound(18_566_929, True) == "18,566\xa0km"
    assert ValueWriter(say, T, [4_532_001]).bound(4_532_001, False) == "4,533\xa0km"
    assert ValueWriter(say, MAL, [1.2345]).exactly(1.2345) == "1.2345%"
