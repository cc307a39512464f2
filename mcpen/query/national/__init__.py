"""Exact search over combinations of one option from each region, without listing them.

`pool`, `search` and `highlights` turn a run's regional plans into options. The other modules are
the engine, which knows nothing of districts or of the database:

    space = Space.of([Group("North", RegionQuota(2, 9), size=40), ...], total)
    mal, spread = Measure(mal_of_each_option), Measure(spread_of_each_option)
    combination = minimum(space.at_most(mal, 1_000), spread)

Options are numbered in the order of their groups. Values that are added up must be whole numbers,
so that no result depends on rounding.
"""
