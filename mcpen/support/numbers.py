"""Turning a limit in floating point into one in whole numbers."""

import math
from collections.abc import Callable


def largest_whole(passes: Callable[[int], bool], guess: float) -> int:
    """Find the largest whole number that passes a test which turns near `guess`."""
    near = math.floor(min(max(guess, -(2.0**53)), 2.0**53))
    return next((n for n in range(near + 2, near - 3, -1) if passes(n)), near - 3)
