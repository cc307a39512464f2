"""Signal handling: stopping on a signal, and deferring signals in a critical section."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

Handler = Callable[[int, FrameType | None], object]

STOP_SIGNALS = [
    signal.Signals[name] for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


def stop_on_signals(stop: Handler) -> Callable[[], None]:
    """Install `stop` for the stop signals, and return a function that restores the handlers.

    A signal that is being ignored, as under nohup, stays ignored.
    """
    handled = (n for n in STOP_SIGNALS if signal.getsignal(n) not in (signal.SIG_IGN, None))
    previous = {number: signal.signal(number, stop) for number in handled}

    def restore() -> None:
        for number, handler in previous.items():
            signal.signal(number, handler)

    return restore


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Defer signals until the block is done, so that it never leaves half a change."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    deferred: list[int] = []
    restore = stop_on_signals(lambda caught, _: deferred.append(caught))
    try:
        yield
    finally:
        restore()
    if deferred:
        signal.raise_signal(deferred[0])
