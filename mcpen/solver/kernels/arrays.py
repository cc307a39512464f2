"""The arrays that describe a region, and a plan that is being changed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model import criteria as table

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Labels = NDArray[np.int16]
"""The district of each unit; with two dimensions, one plan a row."""
Records = NDArray[Any]

NONE = -1
MAX_MASK_UNITS = 63
"""Up to so many units in a region, a set of them fits in a bit mask."""
KNOWN_SHAPE_BITS = 11


def position(criterion: table.Criterion) -> int:
    """Find a criterion's place in an array of ticks: its row in the table, terms included."""
    return table.QUANTITIES.index(criterion)


# Compiled code holds these as constants, so `jit` keys its cache on the table too.
MAL = position(table.MAL)
MAL_MAX = position(table.MAL_MAX)
D = position(table.D)
G = position(table.G)
T = position(table.T)
CUT_EDGES = position(table.CUT_EDGES)
DEVIATION = position(table.DEVIATION)
SPLITS = position(table.SPLITS)
MOVED = position(table.MOVED)
POLSBY_POPPER = position(table.POLSBY_POPPER)
MINORITY = position(table.MINORITY)
DEVIATION_RANGE = position(table.DEVIATION_RANGE)
DEVIATION_HIGH = position(table.DEVIATION_HIGH)
DEVIATION_LOW = position(table.DEVIATION_LOW)
CRITERIA_COUNT = len(table.QUANTITIES)
WORST_CASES = tuple(
    position(quantity)
    for quantity in table.QUANTITIES
    if quantity.aggregation is table.Aggregation.WORST
)
"""The criteria whose value is that of the worst district."""
TALLIED = (SPLITS, MOVED, POLSBY_POPPER, MINORITY)
"""The criteria that are computed from the running totals in `tallies`."""


def record(*fields: tuple[str, str]) -> np.dtype[np.void]:
    """Define a record type, aligned as a C struct."""
    return np.dtype(list(fields), align=True)


UNIT = record(
    ("people", "i8"),
    ("x", "f8"),
    ("y", "f8"),
    ("first_border", "i4"),  # its borders are borders[first_border:end_border]
    ("end_border", "i4"),
)
UNIT_ATTRIBUTES = record(
    ("subdivision", "i8"),  # this and the next count from 0, or are NONE
    ("baseline", "i8"),
    ("area", "i8"),  # square metres
    ("perimeter", "i8"),  # millimetres, as is a border's length
    ("minority", "i8"),
    ("minority_base", "i8"),
    ("kept_seats", "i8"),  # those of a kept district, on one of its units; otherwise 0
    ("first_pair", "i8"),
    ("end_pair", "i8"),
)
BORDER = record(("unit", "i4"), ("neighbour", "i4"), ("length", "i8"))
PAIR = record(("unit", "i8"), ("other", "i8"), ("together", "?"))
CRITERION = record(
    ("wanted", "?"),  # those that are not wanted are not computed
    ("floor", "f8"),  # only plans from floor to ceiling are kept
    ("ceiling", "f8"),
    ("step", "f8"),  # how much one move tends to change it
)


class Problem(NamedTuple):
    """A region with its quota of districts and seats. No kernel changes it."""

    units: Records
    borders: Records
    """Every border, both ways, sorted by unit."""
    attributes: Records
    """For each unit, what only `tallies` needs."""
    pairs: Records
    """Every pair, both ways, sorted by unit."""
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


MEMBERSHIP = record(
    ("district", "i4"),
    ("next", "i4"),  # a district's units form a doubly linked list
    ("previous", "i4"),
    ("visit", "i4"),  # equals the counter `visit` once the current search has seen the unit
)
DISTRICT = record(
    ("head", "i8"),  # the first unit of its list
    ("mask", "i8"),  # its units, if the region has masks
    ("size", "i8"),
    ("people", "i8"),
    ("seats", "i8"),  # always add up to the region's, even while they are out of date
    ("saved_seats", "i8"),
    ("by_largest", "i8"),  # in row n: the district whose largest unit ranks n-th, as last sorted
    ("area", "i8"),  # this and the rest are kept by `tallies`
    ("perimeter", "i8"),
    ("minority", "i8"),
    ("minority_base", "i8"),
    ("kept_seats", "i8"),  # the seats that it must have; 0 if the seat rule decides
)
SHAPE = record(
    ("mask", "i8"),  # in `known_shapes`, the units that have this shape
    ("largest", "i4"),  # this and the next are the two most populous units
    ("second", "i4"),
    ("dispersion", "f8"),  # this and the next are the district's parts of D and T, in millimetres
    ("separation", "f8"),
    ("distance_sum", "f8"),  # plus `compensation`, the dispersion in metres before rounding
    ("compensation", "f8"),
    *((side, "f8") for side in ("west", "east", "south", "north")),  # the bounding box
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
COUNTERS = record(
    ("moves", "i8"),  # the length of the undo log
    ("visit", "i8"),
    ("cut_edges", "i8"),
    ("splits", "i8"),
    ("broken_pairs", "i8"),
    ("minority_progress", "f8"),  # how near the minority is to further seats; guides annealing
    ("evaluations", "i8"),
    ("rng", "u8"),
)


class State(NamedTuple):
    """One plan of one problem, changed in place."""

    membership: Records
    districts: Records
    shapes: Records
    """One for each district, and two more for `save_shapes`."""
    overlaps: Ints
    """Each district's units in each subdivision, then its people in each baseline district."""
    matches: Records
    ticks: Floats
    """Each criterion as last scored. `undo` does not restore these."""
    undo_log: Records
    """The moves that can still be undone."""
    queue: Ints
    """Scratch space for breadth-first searches."""
    counters: Records
    """A single record of `COUNTERS`."""
    neighbours: Ints
    """Each unit's neighbours as a mask. This and the next are empty where masks do not fit."""
    known_shapes: Records
    """A cache of shapes by a hash of their masks, as a search meets the same districts often."""


def new_state(problem: Problem, seed: int = 0) -> State:
    """Allocate the arrays for one plan. `seed` starts its random numbers."""
    units = len(problem.units)
    counters = np.zeros(1, COUNTERS)
    counters["rng"] = seed
    matches = np.zeros(max(problem.districts, problem.baselines), MATCH)
    matches["row"] = matches["column"] = NONE
    neighbours = np.zeros(units if units <= MAX_MASK_UNITS else 0, np.int64)
    if len(neighbours):
        across = problem.borders["neighbour"].astype(np.int64)
        np.bitwise_or.at(neighbours, problem.borders["unit"], 1 << across)
    return State(
        membership=np.zeros(units, MEMBERSHIP),
        districts=np.zeros(problem.districts, DISTRICT),
        shapes=np.zeros(problem.districts + 2, SHAPE),
        overlaps=np.zeros((problem.districts, problem.subdivisions + problem.baselines), np.int64),
        matches=matches,
        ticks=np.zeros(CRITERIA_COUNT),
        undo_log=np.zeros((4 if len(problem.pairs) else 2) * units, MOVE),
        queue=np.zeros(units + 1, np.int64),
        counters=counters,
        neighbours=neighbours,
        known_shapes=np.zeros(2**KNOWN_SHAPE_BITS if len(neighbours) else 0, SHAPE),
    )
