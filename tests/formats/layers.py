"""Small files of outlines and graphs, as other programs write them."""

import json

import networkx as nx
import numpy as np
import pyogrio
import shapely


def squares(side=0.1, west=10.0, south=45.0, count=3):
    """A grid, row by row."""
    xs, ys = ([start + side * step for step in range(count + 1)] for start in (west, south))
    return [
        shapely.box(xs[column], ys[row], xs[column + 1], ys[row + 1])
        for row in range(count)
        for column in range(count)
    ]


def grid_borders(count=3):
    edges = nx.grid_2d_graph(count, count).edges
    return tuple(sorted(tuple(f"{r * count + c + 1:02}" for r, c in edge) for edge in edges))


def write_layer(path, shapes, crs="EPSG:4326", layer=None, **columns):
    numbers = range(1, len(shapes) + 1)
    columns = {"GEOID": [f"{n:02}" for n in numbers], "POP": [100 * n for n in numbers]} | columns
    arrays = [np.array(v, object if isinstance(v[0], str) else None) for v in columns.values()]
    wkb = shapely.to_wkb(shapes)
    pyogrio.raw.write(
        str(path), wkb, arrays, list(columns), geometry_type="Unknown", crs=crs, layer=layer
    )
    return path


def write_graph(path, edges=((0, 1), (1, 2)), shared_perim=0.1, **columns):
    """Three counties in a row. A column that is None is left out."""
    columns = {
        "GEOID10": ["01001", "01003", "01005"],
        "NAME10": ["Ash", "Beech", "Cedar"],
        "TOTPOP": [10, 20, 0],
        "INTPTLON10": ["-092.981", "-092.500", "-092.019"],
        "INTPTLAT10": ["+42.041", "+42.042", "+42.043"],
    } | columns
    graph = nx.Graph()
    graph.add_nodes_from((n, {k: v[n] for k, v in columns.items() if v}) for n in range(3))
    graph.add_edges_from(edges, shared_perim=shared_perim)
    path.write_text(json.dumps(nx.adjacency_data(graph)))
    return path


WARDS = {"Alder": 1200, "Birch": 950, "Cedar": 1430, "Dogwood": 1010, "Elm": 880, "Fir": 1330}
WARD_BORDERS = tuple((f"10{a}", f"10{b}") for a, b in ("12", "14", "23", "25", "36", "45", "56"))


def cell(column, row, width=1):
    """A box on the wards' grid, whose cells are 0.02° wide."""
    corners = 12 + column / 50, 45 + row / 50, 12 + (column + width) / 50, 45 + (row + 1) / 50
    return shapely.box(*(round(value, 6) for value in corners))


def feature(shape, **properties):
    geometry = None if shape is None else json.loads(shapely.to_geojson(shape))
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def wards(**columns):
    """Six wards, 101 to 106, in two rows of three."""
    return [
        feature(
            cell(at % 3, at // 3),
            **{"code": str(101 + at), "name": name, "population": people},
            **{heading: cells[at] for heading, cells in columns.items()},
        )
        for at, (name, people) in enumerate(WARDS.items())
    ]


def write_features(path, features):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_ward_graph(path):
    """The wards as a graph with no coordinates, and with today's plan in the column CD."""
    graph = nx.Graph(WARD_BORDERS)
    for at, people in enumerate(WARDS.values()):
        graph.nodes[str(101 + at)].update(TOTPOP=people, CD="112122"[at])
    path.write_text(json.dumps(nx.adjacency_data(graph)))
    return path
