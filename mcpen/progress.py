"""How a run tells whoever is watching what it is doing."""

from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.rules import Share


class ArchiveStatus(NamedTuple):
    region: str
    share: Share
    plans: int
    lowest_mal: float | None
    finished: bool


class Observer:
    """Ignores everything; subclasses show it. Raise KeyboardInterrupt from here to stop the run."""

    def stage(self, text: str) -> None:
        """The run has moved on to something else."""

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        """Phase II has spent this fraction of its budget."""
