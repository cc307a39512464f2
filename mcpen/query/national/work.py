"""The limit on how much a search may do."""

from mcpen.errors import TooHardError


class Work:
    """A budget, counted in pairs tried, so that a query fails or succeeds alike on any machine."""

    def __init__(self, pairs: float) -> None:
        self._left = pairs

    def spend(self, pairs: float) -> None:
        """Take work from the budget, and raise `TooHardError` if that overdraws it."""
        self._left -= pairs
        if self._left < 0:
            raise TooHardError(
                "Too many combinations of regional plans come close to settle this query exactly.",
                "Pushing a sum up against its own bound, "
                "as in `max D where D <= 20000km` or with `=`,"
                " is the usual cause. Try a wider bound, a smaller `top`, "
                "or one region with --region.",
            )
