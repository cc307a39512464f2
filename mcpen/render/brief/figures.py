"""Criteria's values with their units, to no more digits than a reader needs."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from mcpen.model.criteria import MAL, Criterion
from mcpen.render.brief.language import Language

_MAX_DECIMALS, _TYPED_DECIMALS = 8, 6
_DIGITS = 3
_KILOMETRE = 1000


def decimals_for(values: Iterable[float]) -> int:
    """Count the decimals that give these values three digits, and tell unequal ones apart."""
    distinct = set(values)
    smallest = min((abs(value) for value in distinct if value), default=math.inf)
    start = 0 if smallest == math.inf else _DIGITS - 1 - math.floor(math.log10(smallest))
    tried = range(max(0, start), _MAX_DECIMALS)
    return next(
        (n for n in tried if len({round(value, n) for value in distinct}) == len(distinct)),
        _MAX_DECIMALS,
    )


class ValueWriter:
    """A writer of some values of one criterion, all to the same decimals."""

    def __init__(self, say: Language, criterion: Criterion, values: Iterable[float]) -> None:
        self._say, self._criterion = say, criterion
        self._divisor = _KILOMETRE if criterion.unit == "metres" else 1
        scaled = [value / self._divisor for value in values]
        self._decimals = 0 if criterion.unit == "count" else decimals_for(scaled)

    def __call__(self, value: float) -> str:
        return self._with_unit(value / self._divisor, self._decimals)

    def exactly(self, value: float) -> str:
        """Write a value with the decimals that it has, unless they are many."""
        scaled = value / self._divisor
        exact = (n for n in range(_TYPED_DECIMALS + 1) if round(scaled, n) == scaled)
        return self._with_unit(scaled, next(exact, self._decimals))

    def bound(self, bound: float, is_lower: bool) -> str:
        """Round a lower bound down, or an upper bound up, so that what is shown is still proven."""
        exact, step = Decimal(repr(bound)) / self._divisor, Decimal(10) ** -self._decimals
        rounded = exact.quantize(step, ROUND_FLOOR if is_lower else ROUND_CEILING)
        return self._with_unit(float(rounded), self._decimals)

    def _with_unit(self, scaled: float, decimals: int) -> str:
        unit = "percent" if self._criterion == MAL else self._criterion.unit
        return self._say(f"format.{unit}", value=self._say.number(scaled, decimals))


def criterion_title(say: Language, criterion: Criterion) -> str:
    """Name a criterion in plain words, for a heading."""
    return say(f"criterion.{criterion.column}.title")


def criterion_phrase(say: Language, criterion: Criterion) -> str:
    """Name a criterion in plain words, within a sentence."""
    title = criterion_title(say, criterion)
    return say("format.quoted", text=title[0].lower() + title[1:])
