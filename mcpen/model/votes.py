"""The result of a past election, by unit and list."""

from collections.abc import Mapping
from typing import NamedTuple


class Votes(NamedTuple):
    """The votes that each list won in each unit."""

    lists: tuple[str, ...]
    """The lists' names in the order of their file, which breaks the last ties."""
    counts: Mapping[str, tuple[int, ...]]
    """For every unit, its votes for each list."""
