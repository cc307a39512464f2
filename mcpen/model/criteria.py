"""The table of criteria: their names, their units, and how regions combine.

A criterion is measured on one region, in *ticks*: whole numbers wherever regions are added up, so
that ties are exact. Its `tick` turns them into the value that users see.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from enum import Enum, auto
from fractions import Fraction
from typing import Literal, NamedTuple, assert_never

from mcpen.errors import InputError
from mcpen.model import definitions
from mcpen.model.definitions import RegionView
from mcpen.model.instance import Instance
from mcpen.model.seats import Nation
from mcpen.support.text import fold, suggestion


class RequiredData(NamedTuple):
    """The data that a criterion needs and that not every instance has."""

    field: str
    """The field of `Unit` that holds the data."""
    advice: str


class Aggregation(Enum):
    """How a criterion's value comes from those of the parts of a plan."""

    SUM = auto()
    """The nation's value is the sum of its regions'."""
    WORST = auto()
    """A region's value is that of its worst district, and the nation's that of its worst region."""
    RANGE = auto()
    """The value is the first of the criterion's `terms` less the second, in any part or whole."""


@dataclass(frozen=True)
class Criterion:
    """One row of the table of criteria: its names, how it is measured and how regions combine."""

    column: str
    name: str
    gist: str = field(repr=False)
    meaning: str = field(repr=False)
    measure: Callable[[RegionView], float] = field(repr=False)
    unit: Literal["points", "percent", "metres", "count", "ratio"] = field(repr=False)
    tick: Callable[[Nation], Fraction] = field(default=lambda _: Fraction(1), repr=False)
    sign: Literal[1, -1] = field(default=1, repr=False)
    """1 where less is better, -1 where more is: `sign × value` is always to be minimised."""
    aggregation: Aggregation = field(default=Aggregation.SUM, repr=False)
    requires: RequiredData | None = field(default=None, repr=False)
    depends_on_seats: bool = field(default=False, repr=False)
    terms: tuple[Criterion, ...] = field(default=(), repr=False, compare=False)
    """What regions are combined by, where their own values will not do. Plans store these too."""
    abbreviation: str = field(default="", repr=False)
    """For a name of over nine characters."""
    label: str = field(default="", repr=False)
    """Plain words of up to eleven characters, to set beside a name that does not explain itself."""

    @property
    def short_name(self) -> str:
        """The name in nine characters or fewer."""
        return self.abbreviation or self.name

    @property
    def additive(self) -> bool:
        """Whether the nation's value is the sum of its regions'."""
        return self.aggregation is Aggregation.SUM

    @property
    def whole(self) -> bool:
        """Whether its ticks are whole numbers."""
        return self.unit in ("points", "metres", "count")

    @property
    def decimals(self) -> int:
        """The decimal places that its values are read to."""
        return {"points": 6, "percent": 3, "ratio": 4}.get(self.unit, 0)

    def rounded(self, value: float, up: bool) -> Decimal:
        """Round a value in one direction, so that a bound that is shown still holds."""
        step = Decimal(10) ** -self.decimals
        return Decimal(repr(float(value))).quantize(step, ROUND_CEILING if up else ROUND_FLOOR)

    @property
    def heading(self) -> str:
        """The name, with the unit of measure where it is not plain."""
        return self.name + {"metres": " (m)", "percent": " (%)"}.get(self.unit, "")

    @property
    def goal(self) -> str:
        """The query for its best value."""
        return f"{'min' if self.sign > 0 else 'max'} {self.name}"

    def __reduce__(self) -> tuple[Callable[[str], Criterion], tuple[str]]:
        """Pickle it by name, as its functions cannot travel to a cluster's workers."""
        return _quantity, (self.column,)

    def national(self, ticks_of: Callable[[Criterion], Iterable[float]]) -> float:
        """Combine the regions' ticks, on this criterion or on its terms, into the nation's."""
        match self.aggregation:
            case Aggregation.SUM:
                return sum(ticks_of(self))
            case Aggregation.WORST:
                return max(ticks_of(self), key=lambda value: self.sign * value)
            case Aggregation.RANGE:
                highest, lowest = (term.national(ticks_of) for term in self.terms)
                return max(0.0, highest - lowest)  # With no district, there is no range.
            case unknown:
                assert_never(unknown)

    def measure_together(self, regions: Collection[RegionView]) -> float:
        """Measure one or more regions as a single plan, in ticks."""
        return self.national(lambda quantity: map(quantity.measure, regions))

    def values(self, ticks: Iterable[float], nation: Nation) -> list[float]:
        """Convert ticks to the values that users see, rounding once so that ties stay ties."""
        if not self.whole:
            return list(ticks)
        if self.unit == "count":
            return [int(count) for count in ticks]
        times, over = self.tick(nation).as_integer_ratio()
        return [int(count) * times / over for count in ticks]

    def value(self, ticks: float, nation: Nation) -> float:
        """Convert one number of ticks to the value that users see."""
        return self.values([ticks], nation)[0]


_CENTROIDS = RequiredData("x", "Solve from outlines, or name the coordinates with --x and --y.")

MAL = Criterion(
    "mal",
    "MAL",
    "How unequal votes are, in all",
    "The share of seats, in percent, that would have to move for every vote to weigh the same.",
    definitions.mal,
    "points",
    tick=lambda nation: Fraction(100, 2 * nation.people * nation.seats),
    depends_on_seats=True,
    label="inequality",
)
MAL_MAX = Criterion(
    "mal_max",
    "MAL_j*",
    "How unequal the worst district is",
    "The largest gap between any district's share of the people and its share of the seats.",
    definitions.mal_max,
    "points",
    tick=lambda nation: Fraction(100, nation.people * nation.seats),
    aggregation=Aggregation.WORST,
    depends_on_seats=True,
    label="worst gap",
)
D = Criterion(
    "d",
    "D",
    "How spread out districts are",
    "How far units lie from the centres of their districts, in all; less is more compact.",
    definitions.d,
    "metres",
    tick=lambda _: Fraction(1, 1000),
    requires=_CENTROIDS,
    label="sprawl",
)
G = Criterion(
    "g",
    "G",
    "How unevenly big cities are shared",
    "How much the districts' largest units differ in people; less spreads the big cities evenly.",
    definitions.g,
    "count",
    label="city skew",
)
T = Criterion(
    "t",
    "T",
    "How far apart districts' main towns are",
    "How far apart each district's two largest units lie, in all; more makes campaigns travel.",
    definitions.t,
    "metres",
    tick=lambda _: Fraction(1, 1000),
    requires=_CENTROIDS,
    sign=-1,
    label="town span",
)
CUT_EDGES = Criterion(
    "cut_edges",
    "cut_edges",
    "How many borders districts cut",
    "The borders inside a region that lie between two districts; fewer is more compact.",
    definitions.cut_edges,
    "count",
)
DEVIATION = Criterion(
    "deviation",
    "deviation",
    "How far people per seat stray",
    "The furthest that any district's people per seat stray from the nation's, in percent.",
    definitions.deviation,
    "percent",
    aggregation=Aggregation.WORST,
    depends_on_seats=True,
)
SPLITS = Criterion(
    "splits",
    "splits",
    "How often subdivisions are split",
    "For each province or other subdivision, the districts that it touches less one, in all.",
    definitions.splits,
    "count",
    requires=RequiredData(
        "subdivision", "Solve with --split-column COL, such as a column of provinces."
    ),
)
MOVED = Criterion(
    "moved",
    "moved",
    "How many people change district",
    "The people who leave their district of the run's reference plan, with districts best matched.",
    definitions.moved,
    "count",
    requires=RequiredData("baseline", "Solve with --reference PLAN, or with a current-plan.csv."),
)
POLSBY_POPPER = Criterion(
    "polsby_popper",
    "polsby_popper",
    "How round the least round district is",
    "The lowest 4π × area / perimeter² of any district; a circle has 1.",
    definitions.polsby_popper,
    "ratio",
    sign=-1,
    aggregation=Aggregation.WORST,
    requires=RequiredData(
        "perimeter", "Solve from a file of outlines, or from what `mcpen import` writes."
    ),
    abbreviation="Polsby-P.",
)
MINORITY = Criterion(
    "minority",
    "minority",
    "How many seats a group can win alone",
    "The seats that a group is sure of if it votes as one: m where its share is over m/(seats+1).",
    definitions.minority,
    "count",
    sign=-1,
    requires=RequiredData("minority", "Solve with --minority GROUP/BASE, two columns of people."),
    depends_on_seats=True,
)
DEVIATION_HIGH = Criterion(
    "deviation_high",
    "deviation_high",
    "The top of the range",
    "The highest signed deviation of any district's people per seat from the nation's, in percent.",
    definitions.deviation_high,
    "percent",
    aggregation=Aggregation.WORST,
    depends_on_seats=True,
)
DEVIATION_LOW = Criterion(
    "deviation_low",
    "deviation_low",
    "The bottom of the range",
    "The lowest signed deviation of any district's people per seat from the nation's, in percent.",
    definitions.deviation_low,
    "percent",
    sign=-1,
    aggregation=Aggregation.WORST,
    depends_on_seats=True,
)
DEVIATION_RANGE = Criterion(
    "deviation_range",
    "deviation_range",
    "How widely people per seat range",
    "The highest less the lowest deviation of people per seat, in percent: the overall range.",
    definitions.deviation_range,
    "percent",
    aggregation=Aggregation.RANGE,
    depends_on_seats=True,
    terms=(DEVIATION_HIGH, DEVIATION_LOW),
    abbreviation="dev.range",
)

PAPER_CRITERIA = (MAL, MAL_MAX, D, G, T)
"""What a run optimises by default, and the order in which ties are broken."""
CRITERIA = (
    *PAPER_CRITERIA,
    *(CUT_EDGES, DEVIATION, SPLITS, MOVED, POLSBY_POPPER, MINORITY, DEVIATION_RANGE),
)
"""The table of criteria. A new one goes last."""


def leading(criteria: Sequence[Criterion]) -> Criterion:
    """Choose the criterion to put first: one of equal votes, as without it any plan would do."""
    return next((c for c in criteria if c.depends_on_seats and c.sign > 0), criteria[0])


def with_terms(criteria: Iterable[Criterion]) -> tuple[Criterion, ...]:
    """List these criteria, each followed by its terms."""
    return tuple(quantity for criterion in criteria for quantity in (criterion, *criterion.terms))


QUANTITIES = with_terms(CRITERIA)
"""All that a plan has values for, in the order of the stored columns and the kernels' arrays."""


def measurable(instance: Instance) -> tuple[Criterion, ...]:
    """List the criteria that the instance has the data for."""
    return tuple(c for c in CRITERIA if not c.requires or instance.has_field(c.requires.field))


def check_measurable(wanted: Iterable[Criterion], available: Sequence[Criterion], by: str) -> None:
    """Refuse a criterion that is not `available`. `by` names what lacks the data."""
    for criterion in wanted:
        if criterion.requires and criterion not in available:
            raise InputError(f"{by} has no data for {criterion.name}.", criterion.requires.advice)


def scored(scores: Mapping[str, float]) -> list[Criterion]:
    """List the criteria that a plan has values for."""
    return [criterion for criterion in CRITERIA if criterion.column in scores]


def _quantity(column: str) -> Criterion:
    return next(quantity for quantity in QUANTITIES if quantity.column == column)


def find_criterion(name: str) -> Criterion:
    """Find a criterion by name or column, in any letter case, with or without a star."""
    for criterion in CRITERIA:
        if fold(name).rstrip("*") in (criterion.column, fold(criterion.name).rstrip("*")):
            return criterion
        if fold(name) in (term.column for term in criterion.terms):
            raise InputError(
                f"{name} is a column that {criterion.name} is worked out from, not a criterion.",
                f"Use {criterion.name}, or read the column with `mcpen sql`.",
            )
    names = [criterion.name for criterion in CRITERIA]
    raise InputError(
        f"No criterion '{name}'{suggestion(name, names)}", f"The criteria are {', '.join(names)}."
    )
