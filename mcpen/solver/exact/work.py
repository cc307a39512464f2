"""The work that a proof may take."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

STEPS_PER_SECOND = 500_000_000
"""Roughly, on one core. Work is counted in steps, so that results do not depend on the machine."""
_SLICE = STEPS_PER_SECOND // 5


class OutOfWorkError(Exception):
    """The allowance is spent. Whoever catches this reports what was proven by then."""


class Allowance:
    """A number of steps, and perhaps a deadline. `pulse` may raise, to stop a proof early."""

    def __init__(
        self,
        steps: float,
        deadline: float = math.inf,
        pulse: Callable[[], None] = lambda: None,
        parent: Allowance | None = None,
    ) -> None:
        self.steps, self.spent = steps, 0.0
        self._deadline, self._pulse, self._parent = deadline, pulse, parent

    @property
    def left(self) -> float:
        """Count the steps that are left, or that fit before the deadline."""
        by_clock = (self._deadline - time.monotonic()) * STEPS_PER_SECOND
        return max(0.0, min(self.steps - self.spent, by_clock))

    def part(self, share: float, at_most: float = math.inf) -> Allowance:
        """Set aside a share of what is left. Steps spent there are spent here too."""
        return Allowance(min(self.left * share, at_most), self._deadline, self._pulse, self)

    def spend(self, steps: float) -> None:
        self.spent += steps
        if self._parent:
            self._parent.spend(steps)
        else:
            self._pulse()

    def next_slice(self) -> int:
        """Give the steps for one call of a kernel, or raise OutOfWorkError."""
        if not (left := self.left):
            raise OutOfWorkError
        return math.ceil(min(left, _SLICE))
