"""The compiled loops of set partitioning.

A set of units is a bit mask, with the largest unit in the lowest bit. A *column* is a possible
district: a set of units with its seats. Long loops take a number of steps and can be resumed.
"""
