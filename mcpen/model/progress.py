"""The progress of a search, archive by archive."""

from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.rules import RegionQuota
from mcpen.support.progress import Observer


class ArchiveStatus(NamedTuple):
    """How far the search for one archive has come."""

    region: str
    quota: RegionQuota
    plans: int
    lowest_mal: float | None
    finished: bool


class SearchObserver(Observer):
    """An observer that also follows the archives of a search."""

    wants_previews = False
    """Whether someone is browsing the run, and so wants plans early, national ones too."""

    def saved(self, run_id: int) -> None:
        """Take note that the run is in the database, with all that it has to show so far."""

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        """Take note that Phase II has spent this fraction of its budget."""
