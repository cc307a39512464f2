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
MAL, MAL_MAX, D, G, T, CUT_EDGES, DEVIATION, SPLITS, MOVED, POLSBY_POPPER, MINORITY = range(11)
CRITERIA_COUNT = 11
WORST_CASES = (MAL_MAX, DEVIATION, POLSBY_POPPER)
"""Those whose value is that of the worst district."""


def record(*fields: tuple[str, str]) -> np.dtype[np.void]:
    return np.dtype(list(fields), align=True)


UNIT = record(
    ("people", "i8"),
    ("x", "f8"),
    ("y", "f8"),
    ("first_border", "i4"),  # its borders are borders[first_border:end_border]
    ("end_border", "i4"),
)
TRAITS = record(
    ("subdivision", "i8"),  # this and the next count from 0, or are NONE
    ("baseline", "i8"),
    ("area", "i8"),  # square metres
    ("perimeter", "i8"),  # millimetres, as is a border's length
    ("minority", "i8"),
    ("minority_base", "i8"),
    ("first_pair", "i8"),
    ("end_pair", "i8"),
)
BORDER = record(("unit", "i4"), ("neighbour", "i4"), ("length", "i8"))
PAIR = record(("unit", "i8"), ("mate", "i8"), ("together", "?"))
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
    traits: Records
    """For each unit, what only `tallies` needs."""
    pairs: Records
    """Every pair, both ways."""
    subdivisions: int
    baselines: int
    tallied: bool
    """Whether there are pairs, or a wanted criterion needs `tallies`."""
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
    ("district", "i4"),
    ("next", "i4"),  # a district's units form a doubly linked list
    ("previous", "i4"),
    ("visit", "i4"),  # equals the tally's once the running walk has seen the unit
)
DISTRICT = record(
    ("head", "i8"),
    ("size", "i8"),
    ("people", "i8"),
    ("seats", "i8"),  # always add up to the region's, even while they are out of date
    ("ranked", "i8"),  # not its own: the district with the n-th largest unit, when last sorted
    ("area", "i8"),  # this and the rest are kept by `tallies`
    ("perimeter", "i8"),
    ("minority", "i8"),
    ("minority_base", "i8"),
)
SHAPE = record(
    ("largest", "i4"),
    ("second", "i4"),
    ("spread", "f8"),  # its parts of D and T, in millimetres
    ("reach", "f8"),
    ("metres", "f8"),  # plus `lost`, the spread before rounding
    ("lost", "f8"),
    *((side, "f8") for side in ("west", "east", "south", "north")),
)
MATCH = record(
    ("column", "i8"),  # as a row: its column, and whether its people have changed since
    ("stale", "?"),
    ("row", "i8"),  # as a column: its row, its price, and where the search for a path stands
    ("price", "i8"),
    ("distance", "i8"),
    ("via", "i8"),
    ("closed", "?"),
)
MOVE = record(("unit", "i8"), ("source", "i8"))
TALLY = record(
    ("moves", "i8"),  # the length of the journal
    ("visit", "i8"),
    ("cut_edges", "i8"),
    ("splits", "i8"),
    ("broken", "i8"),  # pairs
    ("promise", "f8"),  # how near the minority is to further seats; it guides annealing
    ("evaluations", "i8"),
    ("random", "u8"),
)


class State(NamedTuple):
    """One plan, changed in place."""

    places: Records
    districts: Records
    shapes: Records
    """One for each district, and two spare."""
    shares: Ints
    """Each district's units in each subdivision, then its people in each baseline district."""
    matches: Records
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
    matches = np.zeros(max(problem.districts, problem.baselines), MATCH)
    matches["row"] = matches["column"] = NONE
    return State(
        places=np.zeros(units, PLACE),
        districts=np.zeros(problem.districts, DISTRICT),
        shapes=np.zeros(problem.districts + 2, SHAPE),
        shares=np.zeros((problem.districts, problem.subdivisions + problem.baselines), np.int64),
        matches=matches,
        ticks=np.zeros(CRITERIA_COUNT),
        journal=np.zeros(2 * units, MOVE),
        queue=np.zeros(units + 1, np.int64),
        tally=tally,
    )
