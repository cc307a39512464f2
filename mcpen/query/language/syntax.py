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
        """Draw two lines: the query, or as much as fits, and a caret under the mistake."""
        from rich.cells import cell_len

        text = "".join(" " if letter.isspace() else letter for letter in self.query)
        start, end = max(0, self.at - _SHOWN_BEFORE), max(self.at, _SHOWN_BEFORE) + _SHOWN_AFTER
        before = ("…" if start else "") + printable(text[start : self.at])
        after = printable(text[self.at : end]) + ("…" if end < len(text) else "")
        return f"{before}{after}\n{' ' * cell_len(before)}^"

    def __str__(self) -> str:
        return f"{self.pointer}\n{super().__str__()}"


class Name(NamedTuple):
    """The name of a plan or a unit, and its place in the query."""

    text: str
    at: int


@dataclass(frozen=True)
class Threshold:
    """The test that compares a criterion with a value."""

    criterion: Criterion
    operator: str
    """One of < <= = >= >."""
    value: Decimal | Name
    """A number keeps the digits that were typed, since `=` holds to them."""


@dataclass(frozen=True)
class Dominates:
    """The test `dominates PLAN`."""

    plan: Name


@dataclass(frozen=True)
class Pairing:
    """The test `together(...)` or `apart(...)`."""

    together: bool
    units: tuple[Name, ...]


@dataclass(frozen=True)
class Includes:
    """The test `includes(...)`."""

    plans: tuple[Name, ...]


class Test(NamedTuple):
    """One test of `where`, with its text."""

    text: str
    rule: Threshold | Dominates | Pairing | Includes


@dataclass(frozen=True)
class Hold:
    """One part of `given`: a criterion held at or near its best value."""

    text: str
    criterion: Criterion
    slack: Decimal
    """In percent of the best value."""

    @property
    def factor(self) -> float:
        """Give the ratio of the worst value that passes to the best."""
        return float(1 + self.criterion.sign * self.slack / 100)


@dataclass(frozen=True)
class Extreme:
    """The goal `min` or `max`."""

    criterion: Criterion
    sign: int
    """1 for `min`, -1 for `max`."""


@dataclass(frozen=True)
class Closest:
    """The goal `closest to PLAN`."""

    plan: Name
    by: str


@dataclass(frozen=True)
class Compromise:
    """The goal `compromise`."""

    pass


Goal = Extreme | Closest | Compromise


@dataclass
class Query:
    """The clauses of a query."""

    text: str
    goals: list[Goal] = field(default_factory=list)
    holds: list[Hold] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)
    top: Name | None = None

    @property
    def conditions(self) -> str:
        """Write its holds and tests alone, as a query with no goal."""
        clauses = {"given": [h.text for h in self.holds], "where": [t.text for t in self.tests]}
        return " ".join(f"{word} {' and '.join(parts)}" for word, parts in clauses.items() if parts)

    @property
    def count(self) -> int | None:
        """Say how many plans the query asks for; None for all."""
        return int(self.top.text) if self.top else 1 if self.goals else None
