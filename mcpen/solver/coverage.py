"""Telling, from the work that was done, where a run's search hardly ran."""

from mcpen.solver.pen import Pen

_MIN_MOVES_PER_UNIT = 50
"""With fewer, a search has hardly left the plan that it started from."""


def unsearched_units(pen: Pen) -> int:
    """Count the units of the regions whose leading quota had next to no search."""
    searches = (pen.searches.get(key) for key in pen.leading().items())
    return sum(
        units
        for search in searches
        if search
        and not search.finished
        and search.evaluations < _MIN_MOVES_PER_UNIT * (units := len(search.problem.units))
    )
