import pytest

from mcpen.render.chart import Chart, Curve, Spot


def test_each_spot_is_at_its_ticks():
    spots = [Spot(100, 4), Spot(110, 0), Spot(140, 2)]
    labels = {spot.x: str(spot.x) for spot in spots}
    _, *body, _, below = Chart("MAL", [Curve("low", spots)], labels).lines(60, 12)
    for x, y in spots:
        (line,) = (line for line in body if line.split()[0] == str(y))
        assert line.index("●") == below.index(str(x)) + 1


@pytest.mark.parametrize("size", [(30, 7), (78, 11), (100, 30)])
@pytest.mark.parametrize("top", [0, 0.0003, 7.3, 99])
def test_it_fits_and_loses_no_series(size, top):
    series = [
        Curve("a", [Spot(x, top * x / 50) for x in range(1, 51)]),
        Curve("b", [Spot(80, top)]),
    ]
    lines = Chart("MAL", series, {x: str(x) for x in range(1, 81)}).lines(*size)
    assert max(map(len, lines)) <= size[0] and len(lines) <= size[1]
    assert {"●", "○"} <= set("".join(lines[1:]))


def test_a_tiny_axis_is_labelled_as_the_table_is():
    curve = Curve("low", [Spot(2, 0.000016), Spot(4, 0.000074)])
    lines = Chart("MAL", [curve], {2: "2", 4: "4"}).lines(80, 16)
    ticks = [line.split()[0] for line in lines if "┤" in line]
    assert ticks == ["0.00006", "0.00004", "0.00002", "0"]
