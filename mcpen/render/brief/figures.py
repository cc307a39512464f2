"""Criteria's values with their units, to no more digits than a reader needs."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from mcpen.model.criteria import MAL, Criterion
from mcpen.render.brief.language import Language

_MAX_DECIMALS, _TYPED_DECIMALS = 8, 6
_DIGITS = 3
_KILOMETRE = 1000


def decimals_for(value: float, others: Iterable[float] = ()) -> int:
    """Count the decimals that give a value three digits, and tell it from any that differ."""
    start = _DIGITS - 1 - math.floor(math.log10(abs(value))) if value else 0
    unlike = {other for other in others if other != value} if value else set()
    for decimals in range(max(0, start), _MAX_DECIMALS):
        if all(round(other, decimals) != round(value, decimals) for other in unlike):
            return decimals
    return _MAX_DECIMALS


class ValueWriter:
    """A writer of some values of one criterion, so that those that differ look different."""

    def __init__(self, say: Language, criterion: Criterion, values: Iterable[float]) -> None:
        self._say, self._criterion = say, criterion
        self._divisor = _KILOMETRE if criterion.unit == "metres" else 1
        self._scaled = [value / self._divisor for value in values]

    def __call__(self, value: float) -> str:
        return self._with_unit(value / self._divisor, self._decimals(value))

    def exactly(self, value: float) -> str:
        """Write a value with the decimals that it has, unless they are many."""
        scaled = value / self._divisor
        exact = (n for n in range(_TYPED_DECIMALS + 1) if round(scaled, n) == scaled)
        return self._with_unit(scaled, next(exact, self._decimals(value)))

    def bound(self, bound: float, is_lower: bool) -> str:
        """Round a lower bound down, or an upper bound up, so that what is shown is still proven."""
        exact, decimals = Decimal(repr(bound)) / self._divisor, self._decimals(bound)
        rounded = exact.quantize(
            Decimal(10) ** -decimals, ROUND_FLOOR if is_lower else ROUND_CEILING
        )
        return self._with_unit(float(rounded), decimals)

    def _decimals(self, value: float) -> int:
        is_count = self._criterion.unit == "count"
        return 0 if is_count else decimals_for(value / self._divisor, self._scaled)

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
