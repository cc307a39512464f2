"""The multilevel search, for regions of many units: coarsen, partition and refine.

`graph` builds and contracts graphs, and `region_graph` the one that a region's rules leave free.
`spec` says what is to be minimised, under the `windows` that ceilings give. `starts` makes a
balanced partition, and `cycle` improves one by `annealing` on ever finer graphs. `refinement` does
both to one patch of districts after another, `crossover` joins the best parts of two partitions,
and a `chain` goes on with these from task to task.
"""
