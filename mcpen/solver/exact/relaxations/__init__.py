"""Bounds on all legal plans of a region whose districts are too many to list.

`floors.RegionFloors` is the entry. Each criterion's argument has a module of its own.
"""
