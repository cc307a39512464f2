"""Maps: reading outlines and graphs, and deriving centroids, areas, perimeters and borders.

The modules that import shapely, pyproj or pyogrio need the geo extra, and are imported late.
"""
