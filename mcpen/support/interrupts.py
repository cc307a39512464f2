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
def uninterrupted() -> Iterator[Callable[[], None]]:
    """Defer signals until the block is done, so that it never leaves half a change.

    A long block calls the function that this yields wherever it is safe to stop.
    """
    if not _is_main_thread():
        yield lambda: None
        return
    deferred: list[int] = []

    def defer(caught: int, _: FrameType | None) -> None:
        deferred.append(caught)

    def admit() -> None:
        if deferred and _is_main_thread():
            caught = deferred[0]
            deferred.clear()
            restore()
            signal.raise_signal(caught)
            stop_on_signals(defer)  # The handler has let the work go on.

    restore = stop_on_signals(defer)
    try:
        yield admit
    finally:
        restore()
    if deferred:
        signal.raise_signal(deferred[0])


def comes_from_interrupt(error: BaseException | None) -> bool:
    """Tell whether a library has turned Ctrl-C into this error, as imports of C modules do."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
