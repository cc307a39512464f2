"""The version of mcpen."""

__version__ = "0.2.0"
