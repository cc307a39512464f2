"""Doing work in a child process that cannot outlive this one.

The child holds one end of a pipe. When the other end closes, because this process asks it to stop
or has died in any way, the child sends itself SIGTERM. Work that must tidy up handles that signal.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Generic, TypeVar

Message = TypeVar("Message")

_PATIENCE_SECONDS = 120
"""How long a child may take to stop, which for a run includes its last save."""
_OUTPUT_BYTES = 2_000


class ChildProcess(Generic[Message]):
    """A process that calls `work` with a function by which to send messages back.

    The work and its messages are pickled. Of what the child prints, only the end is kept.
    """

    def __init__(self, work: Callable[[Callable[[Message], None]], object]) -> None:
        pickled, self._messages = pickle.dumps(work), SimpleQueue[Message]()
        self.last_output = ""
        """The end of what it printed, once it has ended."""
        self._output = tempfile.TemporaryFile()  # noqa: SIM115  A pipe would break if we died first.
        # multiprocessing would import the user's script again, and leave a process of its own.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # The terminal's signals are for this process to act on.
        )
        self._is_stopping = False
        assert self._process.stdin
        with suppress(BrokenPipeError):  # It has died already, which `has_ended` will tell.
            self._process.stdin.write(pickled)
            self._process.stdin.flush()
        self._reader = threading.Thread(target=self._read, name="mcpen-child", daemon=True)
        self._reader.start()

    @property
    def has_ended(self) -> bool:
        """Whether the process is gone. Its last messages can then be received."""
        return not self._reader.is_alive()

    @property
    def status(self) -> int | None:
        """Its exit status once it has ended, or minus the signal that ended it."""
        return self._process.returncode

    def receive(self) -> list[Message]:
        """Take the messages that have come so far."""
        return [self._messages.get() for _ in range(self._messages.qsize())]

    def stop(self) -> None:
        """Ask the process to stop, without waiting for it. If it takes too long, it is killed."""
        if not self._is_stopping:
            self._is_stopping = True
            self._close_input()
            threading.Thread(target=self._kill_if_stuck, name="mcpen-stop", daemon=True).start()

    def close(self) -> None:
        """Stop the process, and wait until it is gone."""
        self.stop()
        self._reader.join()

    def _close_input(self) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.close()

    def _kill_if_stuck(self) -> None:
        self._reader.join(_PATIENCE_SECONDS)
        if not self.has_ended:
            self._process.kill()

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(pipe))
        self._process.wait()
        self._close_input()
        with self._output as output:
            output.seek(max(0, output.seek(0, os.SEEK_END) - _OUTPUT_BYTES))
            self.last_output = output.read().decode(errors="replace")


def serve() -> None:
    """Be the child: read the work from stdin, and do it."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    pipe, sending = os.fdopen(os.dup(sys.stdout.fileno()), "wb"), threading.Lock()
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Libraries print.
    work = pickle.load(sys.stdin.buffer)

    def send(message: object) -> None:
        with sending, suppress(BrokenPipeError):  # The parent may be gone.
            pipe.write(pickle.dumps(message))
            pipe.flush()

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    work(send)
