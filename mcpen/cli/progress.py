"""Showing a run as it goes: live on a terminal, and as plain lines anywhere else."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from rich.console import Console, Group
from rich.live import Live
from rich.progress import BarColumn, Progress, SpinnerColumn, TaskProgressColumn, TimeElapsedColumn
from rich.text import Text

from mcpen.cli.printing import note
from mcpen.model.progress import ArchiveStatus, SearchObserver
from mcpen.model.rules import RegionQuota
from mcpen.render.progress import progress_line, progress_table
from mcpen.render.terminal import rich_table
from mcpen.render.values import format_percent
from mcpen.support.interrupts import stop_on_signals
from mcpen.support.text import printable

_QUIET_SECONDS = 2


@contextmanager
def showing_progress() -> Iterator[SearchObserver]:
    """Give an observer that shows a run on stderr, for as long as the block lasts."""
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    if not sys.stderr.isatty() or console.is_dumb_terminal:
        yield _PlainLines()
        return
    with Live(console=console, transient=True, refresh_per_second=4) as live:
        yield _LiveTable(live)


@contextmanager
def stoppable_progress() -> Iterator[SearchObserver]:
    """Show progress as `showing_progress` does, and let signals stop the work meanwhile."""
    with showing_progress() as observer:
        restore = stop_on_signals(observer.interrupt)
        try:
            yield observer
        finally:
            restore()


class _PlainLines(SearchObserver):
    """Lines for a log: each archive at every quarter of the search, and when it is done."""

    def __init__(self) -> None:
        self._quarters, self._last_line = 0, time.monotonic()
        self._finished: set[tuple[str, RegionQuota]] = set()

    def stage(self, text: str) -> None:
        self._last_line = time.monotonic()
        with suppress(OSError):  # The connection may have dropped. The run is worth more.
            note(text)

    warn = stage

    def progress(self, fraction: float) -> None:
        """Write a line at each quarter of a stage, unless the quarters come thick and fast."""
        due, self._quarters = self._quarters < int(fraction * 4) < 4, int(fraction * 4)
        if due and time.monotonic() - self._last_line > _QUIET_SECONDS:
            self.stage(f"  {format_percent(25 * self._quarters, 0)} is done")

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        due, self._quarters = self._quarters < int(fraction * 4) < 4, int(fraction * 4)
        for archive in archives:
            key = archive.region, archive.quota
            if key not in self._finished and (due or archive.finished):
                self.stage(progress_line(archive, fraction))
                if archive.finished:
                    self._finished.add(key)


class _LiveTable(SearchObserver):
    """A table of the archives over a progress bar, redrawn in place."""

    def __init__(self, live: Live) -> None:
        self._live = live
        self._bar = Progress(
            SpinnerColumn(), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
        )
        self._task = self._bar.add_task("", total=None)

    def warn(self, text: str) -> None:
        with suppress(OSError):
            self._live.console.print(Text(printable(text)))

    def stage(self, text: str) -> None:
        self.warn(text)
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task("", total=None)
        self._live.update(self._bar)

    def progress(self, fraction: float) -> None:
        self._bar.update(self._task, total=1, completed=fraction)

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        self._bar.update(self._task, total=1, completed=fraction)
        room = max(1, self._live.console.height - 5)
        shown = (
            sorted(archives, key=lambda a: a.finished)[:room] if len(archives) > room else archives
        )
        self._live.update(Group(rich_table(progress_table(shown)), self._bar))
