"""Six made-up wards in two rows of three, to be written in many ways."""

import json

NAMES = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir"]
PEOPLE = [1200, 950, 1430, 1010, 880, 1330]
IDS = ["101", "102", "103", "104", "105", "106"]
CODES = [f"E0500100{n}" for n in range(1, 7)]
EDGES = [(0, 1), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (4, 5)]
SHUFFLED = [4, 2, 0, 5, 1, 3]


def table(columns, order=range(6), delimiter=","):
    """Write columns of six values as text, with the rows in this order."""
    rows = [list(columns), *([cells[row] for cells in columns.values()] for row in order)]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def write_folder(folder, ids=IDS, encoding="utf-8", **columns):
    """Write units.csv, where `columns` replace or add to the usual ones, and adjacency.csv."""
    usual = {"id": ids, "name": NAMES, "population": PEOPLE}
    usual |= {"x": [400000 + 2000 * (n % 3) for n in range(6)], "y": [5000000] * 3 + [5002000] * 3}
    columns = {name: cells for name, cells in (usual | columns).items() if cells is not None}
    (folder / "units.csv").write_text(table(columns), encoding=encoding)
    borders = "".join(f"{ids[a]},{ids[b]}\n" for a, b in EDGES)
    (folder / "adjacency.csv").write_text("a,b\n" + borders, encoding=encoding)
    return folder


def write_map(path, **columns):
    """Write the wards as GeoJSON, with these properties."""
    features = []
    for n in range(6):
        corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
        ring = [[12 + (n % 3 + x) / 50, 45 + (n // 3 + y) / 50] for x, y in corners]
        properties = {name: cells[n] for name, cells in columns.items()}
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path
