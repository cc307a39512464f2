"""Proofs about all legal plans of a region: set partitioning, and bounds where that is too large.

Linear programs only suggest prices. Every bound is worked out from them in whole numbers.
"""
