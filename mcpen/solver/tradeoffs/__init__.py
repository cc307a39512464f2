"""The trade-offs: fronts of MAL against each other criterion, for every quota of a good nation.

`quotas` chooses the quotas. `family` groups those that differ only in seats, which share their
partitions, and `fronts` holds a family's best. `search` schedules the tasks of `opening`,
`annealing` and `ties`, where `guidance` says that the national fronts are decided.
"""
