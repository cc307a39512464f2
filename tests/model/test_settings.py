import pytest

from mcpen.errors import InputError
from mcpen.model.settings import SETTINGS, Settings


def test_flags_spell_out_what_is_on_and_leave_out_where_to_search():
    settings = Settings(
        districts=3, link_islands=True, criteria="d", seed=0, effort=0.1234567, workers=2
    )
    assert " ".join(settings.as_flags()) == (
        "--districts 3 --link-islands --criteria d --method hybrid --seed 0 --effort 0.1234567"
    )


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [("seed", "0", 0), ("effort", "2", 2.0), ("no_regions", "No", False), ("only", "7", "7")],
)
def test_text_from_a_form_wins_over_instance_toml(key, text, value):
    defaults = {"seed": 4, "effort": 3, "no_regions": True, "only": "North"}
    found = getattr(Settings.merged(defaults, {key: SETTINGS[key].parse(text)}), key)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("key", "text", "advice"),
    [
        ("seats", "1.5", "a whole number, 1 or more"),
        ("workers", "2000", "at most 1024"),
        ("time_limit", "inf", "a number above 0, up to 1,000,000"),
        ("link_islands", "maybe", "true or false"),
        ("method", "best", "hybrid or paper"),
    ],
)
def test_a_bad_value_is_refused_with_the_valid_ones(key, text, advice):
    with pytest.raises(InputError, match=advice):
        Settings().with_flags({key: SETTINGS[key].parse(text)})
