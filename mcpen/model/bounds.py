"""Bounds on criteria."""

import math
from decimal import Decimal
from typing import NamedTuple

from mcpen.model.criteria import Criterion
from mcpen.model.seats import Nation
from mcpen.support.numbers import largest_whole


class Bound(NamedTuple):
    """A bound on a criterion: `sign × value` is at most `sign × limit`, or below it if strict."""

    criterion: Criterion
    sign: int
    limit: float
    strict: bool = False

    @property
    def operator(self) -> str:
        return ("<" if self.sign > 0 else ">") + ("" if self.strict else "=")

    def passes(self, value: float) -> bool:
        """Test a value against the bound."""
        return self.sign * value < self.sign * self.limit or (
            value == self.limit and not self.strict
        )

    def highest_ticks(self, nation: Nation) -> float:
        """Convert the limit to ticks: the most that `sign × ticks` may be."""
        criterion, sign = self.criterion, self.sign
        if not criterion.whole:
            return (
                math.nextafter(sign * self.limit, -math.inf) if self.strict else sign * self.limit
            )
        guess = sign * self.limit / criterion.tick(nation)
        return largest_whole(lambda n: self.passes(criterion.value(sign * n, nation)), guess)


def bounds_of(criterion: Criterion, operator: str, value: Decimal | float) -> tuple[Bound, ...]:
    """Turn a comparison into bounds. `=` with a typed number holds to the digits typed."""
    if operator != "=":
        return (Bound(criterion, 1 if "<" in operator else -1, float(value), "=" not in operator),)
    low = high = value
    if isinstance(value, Decimal):
        half = Decimal(5).scaleb(int(value.as_tuple().exponent) - 1)
        low, high = value - half, value + half
    return Bound(criterion, 1, float(high)), Bound(criterion, -1, float(low))
