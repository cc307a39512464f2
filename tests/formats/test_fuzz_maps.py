"""However a map or a plan is damaged, reading it gives a result or an InputError."""

import copy
import gzip
import json
import random
import zipfile
from contextlib import suppress

import networkx as nx
import pytest

from mcpen.errors import InputError
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources.instance import Columns, read_instance
from mcpen.services.import_instance import import_instance
from tests.formats.layers import cell, feature, squares, wards, write_features, write_layer

SCRAPS = [
    *(None, True, 0, -1, 7, 0.5, 1e308, 10**400, float("nan"), float("inf"), 12.02, 45.02, 180),
    *("", "101", "ZZ", "Polygon", "MultiPolygon", "Point", "EPSG:2263", "\ud800", "\0", "9" * 5000),
    *([], {}, [[]], [0], [0, 0], [[0, 0]], [[[0, 0]] * 4], {"id": 0}, {"type": "Polygon"}),
]


def graph():
    path = nx.path_graph(4)
    path.graph["crs"] = "EPSG:4326"
    for node, attributes in path.nodes(data=True):
        attributes.update(TOTPOP=10 + node, CD=node // 2, ALAND=4, area=4, boundary_perim=2)
    nx.set_edge_attributes(path, 2, "shared_perim")
    return path


def documents():
    def collection(features):
        crs = {"properties": {"name": "EPSG:4326"}}
        return {"type": "FeatureCollection", "crs": crs, "features": features}

    placed, outlined = graph(), graph()
    for node in placed:
        placed.nodes[node]["pos"] = [1000 * node, 0]
        outlined.nodes[node]["geometry"] = feature(cell(node, 0))["geometry"]
    part = feature(cell(0, 2), code="101", name="Alder", population=5, CD=1, census={"all": 1})
    polygon = {"type": "Polygon", "properties": {"code": "101", "population": 5, "CD": 1}}
    return {
        "features": collection([*wards(CD=[1, 1, 1, 2, 2, "ZZ"]), part, feature(None)]),
        "districts": collection([feature(cell(0, n, 3), district=n, seats=1) for n in (0, 1)]),
        "esri": {
            "spatialReference": {"wkid": 4326},
            "features": [
                {"attributes": f["properties"], "geometry": {"rings": f["geometry"]["coordinates"]}}
                for f in wards(CD=range(6))[:2]
            ],
        },
        "topology": {
            "type": "Topology",
            "transform": {"scale": [0.02, 0.02], "translate": [12, 45]},
            "arcs": [[[1, 0], [0, 1]], [[1, 1], [-1, 0], [0, -1], [1, 0]]],
            "objects": {"wards": {"geometries": [polygon | {"arcs": [[0, 1]]}]}},
        },
        "adjacency": nx.adjacency_data(outlined),
        "node-link": nx.node_link_data(placed, edges="links"),
        "cytoscape": nx.cytoscape_data(graph()),
        "districtr": {"assignment": {"101": [0], "102": 1}, "idColumn": {"key": "code"}},
        "blocks": {f"10{n // 2 + 1}{n:03}": n % 3 for n in range(12)},
    }


def places(value):
    """List every container in a document, with each of its keys."""
    if not isinstance(value, dict | list):
        return []
    keys = list(value if isinstance(value, dict) else range(len(value)))
    return [(value, key) for key in keys] + [place for key in keys for place in places(value[key])]


@pytest.fixture
def read_every_way(tmp_path):
    town = read_instance(write_features(tmp_path / "town.geojson", wards()), Columns()).instance

    def read(path):
        with suppress(InputError):
            flags = {"current": "CD", "link_islands": True}
            import_instance(path, tmp_path / "out", flags, simplify=50, force=True)
        with suppress(InputError):
            read_proposal(path, town)

    return read


@pytest.mark.parametrize("kind", documents())
def test_damaged_json(tmp_path, pytestconfig, read_every_way, kind):
    original = json.dumps(documents()[kind])
    for seed in range(pytestconfig.getoption("--fuzz") // 2):
        rng, document = random.Random(seed), json.loads(original)
        for _ in range(rng.randint(1, 3)):
            container, key = rng.choice(places(document) or [([0], 0)])
            if rng.random() < 0.2:
                del container[key]
            else:
                container[key] = copy.deepcopy(rng.choice(SCRAPS))
        (tmp_path / "map.json").write_text(json.dumps(document))
        read_every_way(tmp_path / "map.json")


@pytest.mark.parametrize(
    "suffix", ["shp", "shx", "dbf", "prj", "cpg", "gpkg", "zip", "gml.gz", "gml", "graphml", "gexf"]
)
def test_damaged_bytes(tmp_path, pytestconfig, read_every_way, suffix):
    for name in ("map.shp", "map.gpkg"):
        write_layer(tmp_path / name, squares(count=2), NAME=[*"ñéøß"], CD=[1, 1, 2, 2])
    with zipfile.ZipFile(tmp_path / "map.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for ending in ("shp", "shx", "dbf"):
            archive.write(tmp_path / f"map.{ending}", f"map.{ending}")
    nx.write_gml(graph(), tmp_path / "map.gml")
    nx.write_graphml(graph(), tmp_path / "map.graphml")
    nx.write_gexf(graph(), tmp_path / "map.gexf")
    (tmp_path / "map.gml.gz").write_bytes(gzip.compress((tmp_path / "map.gml").read_bytes()))
    path = tmp_path / f"map.{suffix}"
    original = path.read_bytes()
    for seed in range(pytestconfig.getoption("--fuzz") // 6):
        rng, content = random.Random(seed), bytearray(original)
        for _ in range(rng.randint(1, 3)):
            start, length = rng.randrange(len(content) + 1), rng.randint(1, 4)
            content[start : start + rng.choice([length, length, 0, 50])] = rng.randbytes(length)
        path.write_bytes(content)
        is_part = suffix in ("shx", "dbf", "prj", "cpg")
        read_every_way(path.with_suffix(".shp") if is_part else path)
