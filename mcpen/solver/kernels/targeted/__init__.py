"""Kernels of annealing for one query, whose objectives need not be those of a run's archives."""
