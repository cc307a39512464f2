"""How much work a run may do."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field, replace

from mcpen.solver.resumable import Resumable

_SECONDS_AT_EFFORT_1 = 30


class Clock(Resumable):
    """A run's own seconds. It starts when it is first read, also after the run is resumed."""

    def __init__(self, seconds: float = 0) -> None:
        self._before, self._start = seconds, 0.0

    def __call__(self) -> float:
        self._start = self._start or time.monotonic()
        return self._before + time.monotonic() - self._start

    def __reduce__(self) -> tuple[type[Clock], tuple[float]]:
        return Clock, (self(),)


@dataclass(frozen=True)
class Budget:
    """An amount of work: in moves, so that a run can be repeated, or else in seconds."""

    effort: float = 1
    seconds: float | None = None
    clock: Clock = field(default_factory=Clock)

    @property
    def seconds_left(self) -> float:
        return math.inf if self.seconds is None else max(0.0, self.seconds - self.clock())

    @property
    def scale(self) -> float:
        """The budget as a multiple of that at effort 1, roughly."""
        return self.seconds / _SECONDS_AT_EFFORT_1 if self.seconds else self.effort

    def part(self, fraction: float) -> Budget:
        """Make a budget with the same effort and clock, and only a fraction of the time."""
        return replace(self, seconds=self.seconds and self.seconds * fraction)

    def next_part(self, effort: float, time_fraction: float) -> Budget:
        """Make a budget of these fractions of effort and time, from now, and ending no later."""
        seconds = self.seconds and max(1e-9, min(self.seconds * time_fraction, self.seconds_left))
        return Budget(self.effort * effort, seconds)

    def spent(self, work: float, work_at_effort_1: float) -> float:
        """Compute the fraction of the budget that is gone after so much work."""
        if self.seconds is None:
            return min(1.0, work / (work_at_effort_1 * self.effort))
        return 1 - self.seconds_left / self.seconds
