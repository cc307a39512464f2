"""Annealing on a graph whose vertices are groups of units, for the multilevel search.

It knows only the criteria that a move changes locally: cut edges, splits, people moved, and
windows on the districts' people. So a move costs the same whatever the size and number
of the districts.
"""
