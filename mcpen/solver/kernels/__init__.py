"""The compiled inner loops.

Kernels allocate nothing: Python hands them every array, grouped in the named tuples of `layout`
and `tree`. Units are numbered by size, so the lowest number in a district is its largest unit.
Criteria are held in signed ticks (see `model.criteria`): less is always better.
"""
