"""The commands on maps as they are published: with plans and votes inside, or no coordinates."""

import json
import math
import shlex

import pytest
import shapely

from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.layers import (
    cell,
    feature,
    wards,
    write_features,
    write_ward_graph,
)

COLUMNS = {"CD": [1, 1, 2, 1, 2, 2], "PRES_D": [30, 20, 1, 10, 2, 3], "PRES_R": [5] * 6}
FLAGS = "--current", "CD", "--lists", "PRES_D,PRES_R"
QUICK = "--districts", 2, "--effort", 0.1, "--workers", 1


@pytest.fixture
def precincts(tmp_path):
    return write_features(tmp_path / "precincts.geojson", wards(**COLUMNS))


def rows(result):
    return json.loads(result.stdout)


def people(result):
    return [district["population"] for district in rows(result)[0]["district_rows"]]


@pytest.mark.parametrize("imported", [False, True])
def test_todays_plan_and_the_votes_as_columns(mcpen, precincts, tmp_path, imported):
    if imported:
        mcpen("import", precincts, *FLAGS, "-o", "folder")
    mcpen("solve", *(["folder"] if imported else [precincts, *FLAGS]), *QUICK)
    [current] = rows(mcpen("query", "min moved", "--format", "json"))
    assert (current["moved"], current["mal"]) == (0, pytest.approx(100 * 240 / 6800))
    won = mcpen("simulate", "current").stdout
    assert "PRES_D" in won and "68.8%" in won  # 66 of 96 votes.
    halves = [feature(cell(0, row, 3), district=row) for row in (0, 1)]
    plan = write_features(tmp_path / "plan.geojson", halves)
    assert people(mcpen("evaluate", plan, "--format", "json")) == [3580, 3220]


def test_current_replaces_the_folders_plan(mcpen, precincts, tmp_path):
    mcpen("import", precincts, *FLAGS, "-o", "folder")
    (tmp_path / "folder/current-plan.csv").write_text("no plan")
    (tmp_path / "rows.csv").write_text("101,a\n102,a\n103,a\n104,b\n105,b\n106,b\n")
    flags = "--instance", "folder", "--current", "rows.csv", "--format", "json"
    assert people(mcpen("evaluate", "current", *flags)) == [3580, 3220]
    assert rows(mcpen("evaluate", "CD", *flags))[0]["moved"] == 1430 + 1010


def test_evaluate_needs_no_run(mcpen, precincts, tmp_path):
    [row] = rows(mcpen("evaluate", precincts, "--instance", precincts, "--format", "json"))
    assert (row["run_id"], row["deviation"]) == (None, pytest.approx(100 * 240 / 3400))
    result = mcpen("evaluate", "CD", "--instance", precincts, "--districts", 3, status=1)
    assert "2 districts and 2 seats, not 3 and 3" in result.stdout
    assert "--instance" in mcpen("evaluate", precincts, status=2).stderr
    assert "needs --instance" in mcpen("evaluate", precincts, "--seats", 2, status=2).stderr
    assert not (tmp_path / "mcpen.db").exists()


def test_a_run_on_numbered_features_can_be_repeated(mcpen, tmp_path):
    features = [feature(cell(n, 0), TOTPOP=10) for n in range(4)]
    mcpen("solve", write_features(tmp_path / "map.geojson", features), *QUICK)
    mcpen(*shlex.split(mcpen("runs", "--run", 1).stdout.partition("Repeat:")[2])[1:])


def test_a_graph_without_coordinates(mcpen, tmp_path):
    write_ward_graph(tmp_path / "graph.json")
    mcpen("import", "graph.json", "-o", "folder", "--current", "CD")
    for source in (["graph.json", "--current", "CD"], ["folder"]):
        mcpen("solve", *source, *QUICK)
    assert len(rows(mcpen("sql", "SELECT DISTINCT x, y FROM units", "--format", "json"))) == 1
    [best] = rows(mcpen("query", "min MAL", "--format", "json"))
    assert (best["d"], best["t"], best["mal"]) == (None, None, pytest.approx(100 * 180 / 6800))
    assert "no data for D" in mcpen("query", "min D", status=2).stderr
    assert "A diagram, not a map" in mcpen("show", "min MAL").stdout
    assert "no data for T" in mcpen("solve", "folder", *QUICK, "--criteria", "T", status=2).stderr
    for command in (
        ["pick", "min G", "--name", "even"],
        *(["picks"], ["show", "even"], ["compare", "even"], ["verify"], ["report"]),
        ["query", "min MAL where dominates current", "--region", "all"],
        ["query", "min cut_edges", "--search"],
        ["report", "--html", "report.html"],
        ["export", "even", "-o", "plan.csv"],
    ):
        mcpen(*command)
    assert "D (m)" not in mcpen("evaluate", "plan.csv").stdout


@pytest.mark.parametrize("has_t_junction", [False, True])
def test_simplified_neighbours_share_their_border(mcpen, tmp_path, has_t_junction):
    wave = [(12 + n / 5000, 45.02 + math.sin(n / 16) / 500 + n % 2 / 1e5) for n in range(201)]
    wave = [(round(x, 7), round(y, 7)) for x, y in wave]
    south = shapely.Polygon([(12.04, 45), (12, 45), *wave])
    north = shapely.Polygon([(12.04, 45.04), (12, 45.04), *wave])
    east = shapely.Polygon(
        [(12.04, 45.04), (12.06, 45.04), (12.06, 45), (12.04, 45), *wave[-1:][has_t_junction:]]
    )
    features = [
        feature(s, code=c, population=1) for s, c in ((south, "S"), (north, "N"), (east, "E"))
    ]
    path = write_features(tmp_path / "map.geojson", features)
    mcpen("import", path, "--simplify", 100, "-o", "light")
    full, light = (read_instance(p, Columns()).instance for p in (path, tmp_path / "light"))
    assert (light.map_digest, light.lengths) == (full.map_digest, full.lengths)
    assert [(u.area, u.perimeter) for u in light.units] == [
        (u.area, u.perimeter) for u in full.units
    ]
    shapes = shapely.from_geojson([unit.outline for unit in light.units])
    assert 20 < shapely.get_num_coordinates(shapes).sum() < 80
    assert shapely.coverage_is_valid(shapes)
    assert shapely.union_all(shapes).equals(shapely.box(12, 45, 12.06, 45.04))


def test_islands_are_named(mcpen, tmp_path):
    island = feature(cell(5, 0), code="107", name="Gannet Rock", population=3)
    path = write_features(tmp_path / "map.geojson", [*wards(), island])
    assert "Gannet Rock (107) is 4.7 km from Cedar (103)" in mcpen("check", path, status=1).stdout
