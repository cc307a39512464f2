"""The version of mcpen."""

__version__ = "0.1.0"
