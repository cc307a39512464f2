"""Which process a run belongs to, and whether that still lives."""

import os
import socket

_CLOCK_SLIP_SECONDS = 5


def this_process() -> str:
    """Identify this process by id, start time and host, as ids are reused."""
    import psutil

    return f"{os.getpid()} {psutil.Process().create_time():.2f} {socket.gethostname()}"


def is_alive(owner: str) -> bool | None:
    """Tell whether a process lives; None if that cannot be known, as on another machine."""
    import psutil

    pid, started, host = owner.split(" ", 2)
    if host != socket.gethostname():
        return None
    try:
        process = psutil.Process(int(pid))
        is_same = abs(process.create_time() - float(started)) < _CLOCK_SLIP_SECONDS
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return None
