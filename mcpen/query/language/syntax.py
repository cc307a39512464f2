"""A query as it was typed. Names are not yet looked up."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from mcpen.errors import InputError
from mcpen.model.criteria import Criterion
from mcpen.support.text import printable

_SHOWN_BEFORE, _SHOWN_AFTER = 56, 20


class QueryError(InputError):
    """A mistake at one place in a query."""

    def __init__(self, query: str, at: int, cause: str, advice: str = "") -> None:
        super().__init__(cause, advice)
        self.query, self.at = query, at

    @property
    def pointer(self) -> str:
        """Two lines: the query, or as much as fits, and a caret under the mistake."""
        from rich.cells import cell_len

        text = "".join(" " if letter.isspace() else letter for letter in self.query)
        start, end = max(0, self.at - _SHOWN_BEFORE), max(self.at, _SHOWN_BEFORE) + _SHOWN_AFTER
        before = ("…" if start else "") + printable(text[start : self.at])
        after = printable(text[self.at : end]) + ("…" if end < len(text) else "")
        return f"{before}{after}\n{' ' * cell_len(before)}^"

    def __str__(self) -> str:
        return f"{self.pointer}\n{super().__str__()}"


class Name(NamedTuple):
    """Of a plan or a unit."""

    text: str
    at: int


@dataclass(frozen=True)
class Threshold:
    criterion: Criterion
    operator: str
    """One of < <= = >= >."""
    value: Decimal | Name
    """A number keeps the digits that were typed, since `=` holds to them."""


@dataclass(frozen=True)
class Dominates:
    plan: Name


@dataclass(frozen=True)
class Pairing:
    together: bool
    units: tuple[Name, ...]


@dataclass(frozen=True)
class Includes:
    plans: tuple[Name, ...]


class Test(NamedTuple):
    text: str
    rule: Threshold | Dominates | Pairing | Includes


@dataclass(frozen=True)
class Hold:
    text: str
    criterion: Criterion
    slack: Decimal
    """In percent of the best value."""

    @property
    def factor(self) -> float:
        """Times the best value, the worst that passes."""
        return float(1 + self.criterion.sign * self.slack / 100)


@dataclass(frozen=True)
class Extreme:
    criterion: Criterion
    sign: int
    """1 for `min`, -1 for `max`."""


@dataclass(frozen=True)
class Closest:
    plan: Name
    by: str


@dataclass(frozen=True)
class Compromise:
    pass


Goal = Extreme | Closest | Compromise


@dataclass
class Query:
    text: str
    goals: list[Goal] = field(default_factory=list)
    holds: list[Hold] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)
    top: Name | None = None

    @property
    def count(self) -> int | None:
        """How many plans it asks for; None for all."""
        return int(self.top.text) if self.top else 1 if self.goals else None
