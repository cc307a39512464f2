"""Keeping subdivisions whole: grouping them into clusters, and drawing each cluster alone.

`clustering` and `walk` find clusters, `choice` picks among them by set partitioning, and `drawing`
divides one into districts. `step` does each once, and keeps what was learnt.
"""
