"""Clusters: connected groups of whole subdivisions that can hold whole districts."""
