"""Exact search over combinations, without listing them: one option from each region.

It knows nothing of districts. An option has a share, and values that are added up, or of which
the highest or lowest counts. Sums are whole numbers, so no result depends on rounding.
"""
