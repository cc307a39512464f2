"""Geometry: reading outlines, and deriving centroids, areas, perimeters and borders.

`layers`, `crs`, `repair`, `borders` and `measure` need the geo extra. The rest is plain Python.
"""
