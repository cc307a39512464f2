"""Round values along an axis."""

import math

_TICKS = 6


def round_ticks(low: float, high: float, smallest_step: float = 0) -> tuple[list[float], float]:
    """List about six round values within a range, and give the step between them."""
    rough = max((high - low) / _TICKS, smallest_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)], step
