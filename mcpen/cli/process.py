"""Ending the program cleanly when a signal comes, or when its output cannot be written."""

from __future__ import annotations

import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, TextIO

from mcpen.errors import McpenError
from mcpen.support.interrupts import comes_from_interrupt, stop_on_signals

BROKEN_PIPE = 141  # What the shell reports for a program that SIGPIPE ended.

_WRITE_FAILURES = {errno.EBADF, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.ENOSPC}
_RETRY_SECONDS = 0.05


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """Let SIGTERM and SIGHUP unwind the stack as Ctrl-C does, and only then end the process.

    So transactions are rolled back, and temporary files deleted. A search sets its own handlers.
    """
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    stop_on_signals(stop)
    sys.unraisablehook = _repeat_lost_interrupt
    try:
        yield
    except Exception as error:
        if received or comes_from_interrupt(error):
            raise KeyboardInterrupt from None
        raise
    finally:
        if received and received[0] != signal.SIGINT:
            signal.signal(received[0], signal.SIG_DFL)
            signal.raise_signal(received[0])


def _repeat_lost_interrupt(lost: sys.UnraisableHookArgs) -> None:
    """Stop again in a moment, if the last try came in a finaliser or a callback that ignores it."""
    if not issubclass(lost.exc_type, KeyboardInterrupt):
        sys.__unraisablehook__(lost)
        return
    timer = threading.Timer(_RETRY_SECONDS, os.kill, [os.getpid(), signal.SIGINT])
    timer.daemon = True
    timer.start()


@contextmanager
def checked_output() -> Iterator[None]:
    """Make sure that all output is written, or else say why not and exit with a failure."""
    sys.stdout, sys.stderr = _prepared(sys.stdout), _prepared(sys.stderr)
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _exit_without_flushing(BROKEN_PIPE)
    except OSError as error:
        if not is_output_failure(error):
            raise
        with suppress(OSError):
            print(f"Cannot write the output: {error.strerror}.", file=sys.stderr)
            print("It is incomplete. Free some disk space, or send it elsewhere.", file=sys.stderr)
        _exit_without_flushing(McpenError.exit_status)


def is_output_failure(error: Exception) -> bool:
    """Tell whether an error is that of a write to a standard stream. mcpen explains all others."""
    return isinstance(error, OSError) and error.errno in _WRITE_FAILURES and not error.filename


def _prepared(stream: TextIO | None) -> TextIO:
    """Make a standard stream take any character, and notice a write that is cut short."""
    if stream is None:  # It was closed, as by `>&-`.
        return open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if isinstance(stream.buffer, io.RawIOBase):  # Under PYTHONUNBUFFERED.
        number, encoding = stream.fileno(), stream.encoding
        return open(number, "w", buffering=1, encoding=encoding, errors="replace", closefd=False)
    stream.reconfigure(errors="replace")
    return stream


def _exit_without_flushing(status: int) -> NoReturn:
    """Exit, and drop what is still buffered. Python would try to write it again, and complain."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(nowhere, stream.fileno())
    sys.exit(status)
