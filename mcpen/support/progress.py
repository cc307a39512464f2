"""How a run tells whoever is watching what it is doing."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.criteria import MAL
from mcpen.model.rules import RegionQuota
from mcpen.render.table import TextTable

LOG = logging.getLogger("mcpen")
"""For waits that would otherwise look like a dead connection. Only the commands print it."""


class ArchiveStatus(NamedTuple):
    region: str
    share: RegionQuota
    plans: int
    lowest_mal: float | None
    finished: bool

    @property
    def shown_mal(self) -> str:
        return "" if self.lowest_mal is None else MAL.show(self.lowest_mal)


def progress_table(archives: Sequence[ArchiveStatus]) -> TextTable:
    rows = [
        (a.region, str(a.share), f"{a.plans:,}", a.shown_mal, "done" if a.finished else "searching")
        for a in archives
    ]
    return TextTable(("Region", "Districts/seats", "Plans", "Lowest MAL", ""), "<>>><", rows)


class Observer:
    """Ignores everything; subclasses show it."""

    stopping = False
    """Set it, from any thread, to stop the run at the next pulse."""

    def stage(self, text: str) -> None:
        """The run has moved on to something else."""

    def warn(self, text: str) -> None:
        """Something that the user should know, though the run goes on."""

    def pulse(self) -> None:
        if self.stopping:
            raise KeyboardInterrupt

    def interrupt(self, *_: object) -> None:
        """As a signal handler. Libraries can swallow the exception, so each pulse repeats it."""
        self.stopping = True
        raise KeyboardInterrupt

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        """Phase II has spent this fraction of its budget."""
