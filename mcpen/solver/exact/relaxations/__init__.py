"""Bounds on all legal plans of a region whose districts are too many to list.

`floors.RegionFloors` is the entry. Each criterion's bounds have a module of their own.
"""
