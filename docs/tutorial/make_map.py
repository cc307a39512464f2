"""Draws the tutorial's made-up country: `python docs/tutorial/make_map.py`."""

import math
import random
from pathlib import Path

import numpy as np
import pyogrio
import shapely

HERE = Path(__file__).parent
ORIGIN = 480_000, 4_980_000  # In UTM zone 25N, this is open sea.
NAMES = [
    start + end
    for start in ("Alder", "Birch", "Elm", "Hazel", "Rowan")
    for end in ("bay", "ford", "ton", "wick")
]
COUNTIES = "South", "Midland", "North"

rng = random.Random(1)
towns = [
    (6000 * (column + rng.uniform(0.2, 0.8)), 6000 * (row + rng.uniform(0.2, 0.8)))
    for row in range(5)
    for column in range(4)
]
angles = [math.tau * step / 24 for step in range(24)]
reaches = [rng.uniform(1.15, 1.3) for _ in angles]
coast = shapely.Polygon(
    (12_000 * (1 + reach * math.cos(angle)), 15_000 * (1 + reach * math.sin(angle)))
    for angle, reach in zip(angles, reaches, strict=True)
)
cells = shapely.voronoi_polygons(shapely.MultiPoint(towns), extend_to=coast, ordered=True)
island = shapely.Point(31_000, 17_000).buffer(2000, quad_segs=2)
shapes = [*shapely.intersection(shapely.get_parts(cells), coast), island]
shapes = shapely.transform(shapes, lambda points: (points + ORIGIN).round())

names = [*NAMES, "Gull Island"]
codes = [f"{number:03}" for number in range(1, len(names) + 1)]
counties = [COUNTIES[index // 7] for index in range(len(NAMES))] + ["Midland"]
pyogrio.raw.write(
    str(HERE / "parishes.shp"),
    shapely.to_wkb(shapes),
    [np.array(values, object) for values in (codes, names, counties)],
    ["CODE", "NAME", "COUNTY"],
    geometry_type="Polygon",
    crs="EPSG:32625",
)
rows = [f"{int(code)};{rng.randint(1100, 9000):,}".replace(",", ".") for code in codes]
(HERE / "census.csv").write_text("\n".join(["Census of Arbora", "", "Parish;Residents", *rows, ""]))
