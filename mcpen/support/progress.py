"""How slow work reports its progress, and how it is stopped."""

import logging

LOG = logging.getLogger("mcpen")
"""The log of waits that would look like a dead connection. Only the commands print it."""


class Observer:
    """A listener to slow work. This one ignores everything; subclasses show it."""

    stopping = False
    """Whether to stop the work at its next pulse. Any thread may set it."""

    def stage(self, text: str) -> None:
        """Take note that the work has moved on to its next stage."""

    def warn(self, text: str) -> None:
        """Take note of something that the user should know, though the work goes on."""

    def progress(self, fraction: float) -> None:
        """Take note that this fraction of the work is done."""

    def pulse(self) -> None:
        """Raise KeyboardInterrupt if the work should stop. Slow work calls this often."""
        if self.stopping:
            raise KeyboardInterrupt

    def interrupt(self, *_: object) -> None:
        """Stop the work, as a signal handler.

        Libraries can swallow the exception, so each later pulse raises it again.
        """
        self.stopping = True
        raise KeyboardInterrupt
