"""The arrays that describe a region, and a plan that is being changed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Labels = NDArray[np.int16]
"""The district of each unit; with two dimensions, one plan a row."""
Records = NDArray[Any]

NONE = -1

# Positions in an array of ticks, in the order of `model.criteria.CRITERIA`.
MAL, MAL_MAX, D, G, T, CUT_EDGES, DEVIATION = range(7)
CRITERIA_COUNT = 7


def record(*fields: tuple[str, str]) -> np.dtype[np.void]:
    return np.dtype(list(fields), align=True)


UNIT = record(
    ("people", "i8"),
    ("x", "f8"),
    ("y", "f8"),
    ("first_border", "i8"),  # its borders are borders[first_border:end_border]
    ("end_border", "i8"),
)
BORDER = record(("unit", "i8"), ("neighbour", "i8"))
CRITERION = record(
    ("wanted", "?"),  # those that are not wanted are not computed
    ("floor", "f8"),  # only plans from floor to ceiling are kept
    ("ceiling", "f8"),
    ("step", "f8"),  # how much one move tends to change it
)


class Problem(NamedTuple):
    """A region with its share of districts and seats. Never changed by a kernel."""

    units: Records
    borders: Records
    """Every border, both ways."""
    criteria: Records
    goals: Ints
    """The criteria that the archive trades against each other."""
    districts: int
    seats: int
    min_seats: int
    max_seats: int
    nation_people: int
    nation_seats: int


PLACE = record(
    ("district", "i8"),
    ("next", "i8"),  # a district's units form a doubly linked list
    ("previous", "i8"),
    ("visit", "i8"),  # equals the tally's once the running walk has seen the unit
)
DISTRICT = record(
    ("head", "i8"),
    ("size", "i8"),
    ("people", "i8"),
    ("seats", "i8"),  # always add up to the region's, even while they are out of date
    ("largest", "i8"),  # this and the next two are the district's shape
    ("spread", "f8"),
    ("reach", "f8"),
    ("ranked", "i8"),  # not its own: the district with the n-th largest unit, when last sorted
)
MOVE = record(("unit", "i8"), ("source", "i8"))
TALLY = record(
    ("moves", "i8"),  # the length of the journal
    ("visit", "i8"),
    ("cut_edges", "i8"),
    ("evaluations", "i8"),
    ("random", "u8"),
)


class State(NamedTuple):
    """One plan, changed in place."""

    places: Records
    districts: Records
    ticks: Floats
    journal: Records
    """The moves that can still be undone."""
    queue: Ints
    """Scratch space for walks."""
    tally: Records
    """One record."""


def new_state(problem: Problem, seed: int = 0) -> State:
    units = len(problem.units)
    tally = np.zeros(1, TALLY)
    tally["random"] = seed
    return State(
        places=np.zeros(units, PLACE),
        districts=np.zeros(problem.districts, DISTRICT),
        ticks=np.zeros(CRITERIA_COUNT),
        journal=np.zeros(2 * units, MOVE),
        queue=np.zeros(units + 1, np.int64),
        tally=tally,
    )
