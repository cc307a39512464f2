import json
import math
from itertools import combinations

import networkx as nx
import pyproj
import pytest

from mcpen.errors import InputError
from mcpen.formats.geo.ellipsoid import Projection
from mcpen.formats.sources.instance import Columns, locate_instance, read_defaults, read_instance
from tests.formats.layers import write_graph
from tests.instances import random_map, write_folder


@pytest.fixture
def read(tmp_path):
    def read_graph(columns=None, **options):
        return read_instance(write_graph(tmp_path / "map.json", **options), columns or Columns())

    return read_graph


def test_a_graph_needs_no_flags(read, tmp_path):
    source = read(STATE=["Iowa"] * 3, REGIONA=[2] * 3, COUNTY=["A", "A", "B"], POP10=[10, 20, 0])
    instance = source.instance
    assert [(u.id, u.name, u.region, u.population, u.subdivision) for u in instance.units] == [
        ("01001", "Ash", "all", 10, "A"),
        ("01003", "Beech", "all", 20, "A"),
        ("01005", "Cedar", "all", 0, "B"),
    ]
    assert instance.borders == (("01001", "01003"), ("01003", "01005"))
    assert "--id-column 'GEOID10' --population 'TOTPOP'" in source.notes[0]
    again = read_instance(locate_instance(tmp_path / "map.json"), source.columns)
    assert (again.instance, again.columns) == (instance, source.columns)
    assert read_defaults(tmp_path / "map.json") == {}


def test_sizes_are_used_only_where_the_census_proves_metres(read):
    sizes = {"shared_perim": 1000, "area": [1e6] * 3, "boundary_perim": [3000, 2000, 3000]}
    unsure = read(**sizes).instance
    assert (unsure.lengths, unsure.units[0].area, unsure.units[0].perimeter) == ({}, None, None)
    sure = read(**sizes, ALAND10=[9e5] * 3, AWATER10=[1e5] * 3).instance
    assert {(unit.area, unit.perimeter) for unit in sure.units} == {(1e6, 4000)}
    assert list(sure.lengths.values()) == [1000, 1000]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"TOTPOP": None, "VAP": [1, 2, 3]}, "candidates are .*'VAP'.*--population"),
        ({"TOTPOP": None, "POP10": [1, 2, 3], "POP20": [2, 3, 4]}, "'POP10', 'POP20'"),
        ({"TOTPOP": [1, None, 3]}, "node 2: TOTPOP is missing"),
        ({"TOTPOP": [1, -2.125, 3]}, "node 2: TOTPOP '-2.125' is negative"),
        ({"GEOID10": ["1", "2", "2"]}, "node 3: GEOID10 '2' is a duplicate of node 2"),
        ({"INTPTLAT10": [1, 2, 95]}, "node 3: INTPTLAT10 '95' is beyond 90 degrees"),
    ],
)
def test_faults_name_their_node(read, columns, message):
    with pytest.raises(InputError, match=message):
        read(**columns)


def test_other_json_is_refused(tmp_path):
    document = json.loads(write_graph(tmp_path / "map.json").read_text())
    for changed, message in [
        (document | {"adjacency": [[{"id": 9}], [], []]}, "neighbour '9'"),
        ({"nodes": document["nodes"], "links": [[0, 1]]}, "adjacency_data"),
        ([], "not a GeoJSON FeatureCollection"),
    ]:
        (tmp_path / "map.json").write_text(json.dumps(changed))
        with pytest.raises(InputError, match=message):
            read_instance(tmp_path / "map.json", Columns())


def test_a_minority_lies_within_its_base(read):
    counts = {"B/VAP": [1, 5, 0], "VAP": [8, 5, 0]}
    units = read(Columns(minority="b/vap/vap"), **counts).instance.units
    assert [(unit.minority, unit.minority_base) for unit in units] == [(1, 8), (5, 5), (0, 0)]
    with pytest.raises(InputError, match="node 1: VAP '8' exceeds B/VAP '1'"):
        read(Columns(minority="VAP/B/VAP"), **counts)
    with pytest.raises(InputError, match="two columns"):
        read(Columns(minority="VAP"), **counts)


@pytest.mark.parametrize("centre", [(-93, 42), (-71, -35), (179.9, -17), (20, 80)])
def test_the_projection_agrees_with_proj(centre):
    points = [((centre[0] + d + 180) % 360 - 180, centre[1] + d / 2) for d in (-4, -1, 0, 2, 3)]
    projection = Projection.around(points)
    proj = pyproj.Proj(proj="aeqd", lon_0=projection[0], lat_0=projection[1], ellps="WGS84")
    for point in points:
        assert math.dist(projection(*point), proj(*point)) < 2
        assert math.hypot(*projection(*point)) < 600_000


@pytest.mark.parametrize("seed", range(3))
def test_links_are_a_shortest_spanning_tree_within_each_region(tmp_path, seed):
    whole = random_map(seed, [12, 9])
    broken = whole.of("islands", whole.units, whole.borders[::3])
    linked = read_instance(write_folder(tmp_path, broken), Columns(link_islands=True)).instance
    graph = nx.Graph()
    for units in broken.regions.values():
        for a, b in combinations(units, 2):
            graph.add_edge(a.id, b.id, weight=math.hypot(a.x - b.x, a.y - b.y))
    graph.add_edges_from(broken.borders, weight=0)
    tree = {tuple(sorted(edge)) for edge in nx.minimum_spanning_tree(graph).edges}
    assert linked.links == tree - set(broken.borders) != set()
    assert set(linked.borders) == linked.links | set(broken.borders)
