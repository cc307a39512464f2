"""The size of the regions that set partitioning takes. Importing it loads no kernels."""

MAX_UNITS = 63
"""A set of units is a bit mask, in a signed word."""
