import pytest

from mcpen.errors import InputError
from mcpen.model.rules import Rules
from mcpen.model.sweep import suggested_axis, sweep_points


@pytest.mark.parametrize(
    ("text", "key", "values"),
    [
        ("seats=120,155,120", "seats", [120, 155]),
        ("seats=100:112:5, 155", "seats", [100, 105, 110, 155]),
        ("--Min-Seats=2:4", "min_seats", [2, 3, 4]),
        ("effort=0.1:0.3:0.1", "effort", [0.1, 0.2, 0.3]),
        ("no_regions=yes,no", "no_regions", [True, False]),
        ("pairs=run:1,a=b.csv", "pairs", ["run:1", "a=b.csv"]),
    ],
)
def test_values(text, key, values):
    assert sweep_points([text]) == [{key: value} for value in values]


def test_axes_cross_however_they_are_given():
    expected = [{"seats": s, "min_seats": m} for s in (10, 12) for m in (1, 2)]
    assert sweep_points(["seats=10,12", "min_seats=1:2"]) == expected
    assert sweep_points({"seats": range(10, 13, 2), "min-seats": "1,2"}) == expected


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ([], "Which setting"),
        (["seats"], "has no values"),
        ({"seats": []}, "has no values"),
        (["seat=3"], "did you mean seats"),
        (["workers=1,2"], "does not change the plans"),
        (["seats=3", "seats=4"], "twice"),
        (["seats=3,,4"], "is ''"),
        (["seats=0:4"], "is 0"),
        (["seats=1.5"], "is '1.5'"),
        *(([f"seats={text}"], "cannot be read") for text in ("9:3", "1:9:0", "1:", "1:2:3:4")),
        *(([f"effort={text}"], "cannot be read") for text in ("1:inf", "nan:2", "1:2:1e-99")),
        ([f"seats=1:{10**18}"], "at most 1,000 points"),
        (["seats=1:100", "districts=1:11"], "at most 1,000 points"),
    ],
)
def test_faults_are_named(vary, cause):
    with pytest.raises(InputError, match=cause):
        sweep_points(vary)


@pytest.mark.parametrize("rules", [Rules(28, 155, 3, 8), Rules.of(4), Rules.of(1)])
def test_the_suggestion_includes_the_present_size(rules):
    assert rules.seats in [next(iter(p.values())) for p in sweep_points(suggested_axis(rules))]
