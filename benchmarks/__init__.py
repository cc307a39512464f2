"""Measurements of speed, memory and search quality. Run them with `python -m benchmarks`."""
