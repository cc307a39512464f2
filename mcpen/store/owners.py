"""Which process a run belongs to, and whether that still lives."""

import os
import socket
from contextlib import suppress
from pathlib import Path

_CLOCK_SLIP_SECONDS = 5


def this_process() -> str:
    """Identify this process by id, start time and place, as ids are reused."""
    import psutil

    return f"{os.getpid()} {psutil.Process().create_time():.2f} {_this_place()}"


def is_alive(owner: str) -> bool | None:
    """Tell whether a process lives; None if that cannot be known, as in another container."""
    try:
        pid, started, place = owner.split(" ", 2)
        if place == _this_place():
            return _lives_here(int(pid), float(started))
        if place == socket.gethostname():  # All that an older mcpen recorded.
            return _lives_here(int(pid), float(started)) or None
    except (OverflowError, TypeError, ValueError):  # The row is damaged.
        pass
    return None


def _this_place() -> str:
    """Name where process ids mean what they do here. Containers may share a host name."""
    names = [socket.gethostname()]
    with suppress(OSError):  # Only Linux has these.
        names.append(str(Path("/proc/self/ns/pid").readlink()))
        names.append(Path("/proc/sys/kernel/random/boot_id").read_text(encoding="ascii").strip())
    return " ".join(names)


def _lives_here(pid: int, started: float) -> bool | None:
    import psutil

    try:
        process = psutil.Process(pid)
        is_same = abs(process.create_time() - started) < _CLOCK_SLIP_SECONDS
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return None if _is_hidden(pid) else False
    except psutil.AccessDenied:
        return None


def _is_hidden(pid: int) -> bool:
    """Tell whether another user has a process with this id. Shared servers may not list those."""
    if os.name != "posix":
        return False
    try:
        os.kill(pid, 0)  # Signal 0 only asks.
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
