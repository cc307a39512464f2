"""Annealing for the answer to one query, in one region and quota at a time.

`problem` restates the query's objectives for the kernels, and `population` holds the plans worth
going on from. A `task` makes runs, whose parameters come from `setup`, in `stages`. In a large
region, most tasks are `multilevel` ones. Which quota to work on, and at what prices, is for the
caller to say.
"""
