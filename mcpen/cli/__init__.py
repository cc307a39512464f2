"""The commands. Each parses its flags, calls a service and prints the result."""

import io
import os
import signal
import sys


def main() -> None:
    """Run the `mcpen` program."""
    # numpy's BLAS would start a thread for every core, and mcpen has no use for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        from mcpen.cli.app import app

        app(prog_name="mcpen")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
