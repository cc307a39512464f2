"""When a signal may stop a run."""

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
    """A signal that is being ignored, as under nohup, stays so.

    Returns what puts the old handlers back.
    """
    heeded = (n for n in STOP_SIGNALS if signal.getsignal(n) not in (signal.SIG_IGN, None))
    before = {number: signal.signal(number, stop) for number in heeded}

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler)

    return restore


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold signals back until the block is done, so that it never leaves half a change."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    restore = stop_on_signals(lambda caught, _: held.append(caught))
    try:
        yield
    finally:
        restore()
    if held:
        signal.raise_signal(held[0])
