"""The plain model against figures that were worked out independently."""

import pytest

from mcpen.model.reference import assess
from mcpen.model.rules import Rules
from mcpen.render.breaches import breach_sentences

RULES = Rules(28, 155, 3, 8)


@pytest.mark.parametrize(
    ("region", "mal", "mal_max", "d", "g", "t"),
    [
        (None, 9.9027, 1.8619, 19_446_848, 3_288_691, 1_963_441),
        ("Valparaíso", 0.2151, 0.3044, 1_371_536, 166_745, 23_874),
        ("Metropolitana", 4.5525, 1.8619, 753_536, 2_580_926, 87_284),
        ("Maule", 0.5805, 0.6382, 1_356_420, 94_736, 134_055),
        ("Bío-Bío", 0.2036, 0.2373, 2_707_949, 100_756, 122_285),
        ("Araucanía", 0.5849, 0.6348, 1_661_449, 181_713, 114_209),
    ],
)
def test_the_current_plan(chile, region, mal, mal_max, d, g, t):
    current = assess(chile.instance, RULES, chile.proposals["current"], {})
    scores = (current.regional[region] if region else current.national).scores
    assert (round(scores["mal"], 4), round(scores["mal_max"], 4)) == (mal, mal_max)
    assert (round(scores["d"]), scores["g"], round(scores["t"])) == (d, g, t)


def test_the_current_plan_is_legal_and_has_its_other_figures(chile):
    current = assess(chile.instance, RULES, chile.proposals["current"], {})
    assert current.broken_rules == []
    assert current.national.scores["cut_edges"] == 115
    assert round(current.national.scores["deviation"], 3) == 65.667


def test_the_binominal_plan_is_scored_on_its_own_seats_despite_its_breaches(chile):
    binominal = assess(chile.instance, RULES, chile.proposals["binominal"], {})
    assert round(binominal.national.scores["mal"], 3) == 16.342
    breaches = breach_sentences(chile.instance, binominal.broken_rules)
    assert [breach.split()[1] for breach in breaches if "pieces" in breach] == ["6", "58"]
    assert "It has 60 districts and 120 seats, not 28 and 155." in breaches
