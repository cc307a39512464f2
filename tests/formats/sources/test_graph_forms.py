"""Every form in which NetworkX saves a graph gives the same instance."""

import json
import math

import networkx as nx
import pytest

from mcpen.errors import InputError
from mcpen.formats.geo import records
from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.layers import WARD_BORDERS, WARDS, wards, write_features


def as_json(convert, **options):
    return lambda graph, path: path.write_text(json.dumps(convert(graph, **options)))


def ward_graph(kind=nx.Graph, **columns):
    graph = kind()
    for at, people in enumerate(WARDS.values()):
        graph.add_node(str(101 + at), TOTPOP=people, **{k: v[at] for k, v in columns.items()})
    graph.add_edges_from(WARD_BORDERS * 2)
    return graph


def read(tmp_path, graph):
    as_json(nx.adjacency_data)(graph, tmp_path / "map.json")
    return read_instance(tmp_path / "map.json", Columns()).instance


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        ("json", as_json(nx.adjacency_data)),
        ("json", as_json(nx.node_link_data, edges="edges")),
        ("json", as_json(nx.node_link_data, edges="links")),
        ("json", as_json(nx.cytoscape_data)),
        ("graphml", nx.write_graphml),
        ("graphml.gz", nx.write_graphml),
        ("gml", nx.write_gml),
        ("gml.bz2", nx.write_gml),
        ("gexf", nx.write_gexf),
    ],
)
def test_every_form_gives_the_same_instance(tmp_path, kind, suffix, write):
    xs, ys = [1000.5 * (at % 3) for at in range(6)], [1000.5 * (at // 3) for at in range(6)]
    write(ward_graph(kind, x=xs, y=ys), tmp_path / f"map.{suffix}")
    instance = read_instance(tmp_path / f"map.{suffix}", Columns()).instance
    assert (instance.name, instance.borders) == ("map", WARD_BORDERS)
    found = [(unit.population, unit.x, unit.y) for unit in instance.units]
    assert found == list(zip(WARDS.values(), xs, ys, strict=True))


def test_a_grids_ids_become_text(tmp_path):
    graph = nx.grid_2d_graph(1, 2)
    nx.set_node_attributes(graph, 1, "population")
    assert read(tmp_path, graph).borders == (("0_0", "0_1"),)


def test_coordinates_may_be_absent_and_a_layout_is_none(tmp_path):
    for graph in (ward_graph(), ward_graph(pos=[[0.1 * n, -0.5] for n in range(6)])):
        assert {(unit.x, unit.y) for unit in read(tmp_path, graph).units} == {(None, None)}


def test_positions_or_outlines_give_the_coordinates(tmp_path):
    assert read(tmp_path, ward_graph(pos=[[500 * n, 700] for n in range(6)])).units[2].x == 1000
    outlined = read(tmp_path, ward_graph(geometry=[ward["geometry"] for ward in wards()]))
    layer = read_instance(write_features(tmp_path / "map.geojson", wards()), Columns()).instance
    assert (outlined.map_digest, outlined.lengths) == (layer.map_digest, layer.lengths)
    assert math.dist(outlined.units[0].point, outlined.units[1].point) == pytest.approx(1577, abs=1)


@pytest.mark.parametrize("part", ["{}", "[]", '{"id":0}'])
def test_json_that_would_fill_the_memory_is_not_parsed(tmp_path, monkeypatch, part):
    monkeypatch.setattr(records, "_MIN_MEMORY_LIMIT", 10**7)
    monkeypatch.setattr(json, "load", None)
    (tmp_path / "map.json").write_text('{"nodes":[' + f"{part}," * 2_000_000 + "{}]}")
    with pytest.raises(InputError, match=r"too many parts|more than 100,000 nodes"):
        read_instance(tmp_path / "map.json", Columns())


def test_a_column_for_each_node_is_refused(tmp_path):
    nodes = [{"id": n, f"only{n}": 1} for n in range(20_000)]
    (tmp_path / "map.json").write_text(json.dumps({"nodes": nodes, "edges": []}))
    with pytest.raises(InputError, match="20,001 different columns"):
        read_instance(tmp_path / "map.json", Columns())
