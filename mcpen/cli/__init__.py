"""The commands: thin calls into the library. Each imports what it needs, to keep `--help` quick."""

import io
import os
import signal
import sys


def main() -> None:
    """The `mcpen` program."""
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
