"""The multilevel search, for regions of many units: coarsen, partition and refine.

`graph` builds and contracts graphs. `aim` says what is to be minimised. `starts` makes a balanced
partition, `cycle` improves one on ever finer graphs, `redrawing` does both to a few districts at a
time, and `crossover` joins the best parts of two partitions.
"""
