"""The commands. Each parses its flags, calls a service and prints the result."""

import gc
import os
import signal
import sys

_OBJECTS_PER_COLLECTION = 50_000


def main() -> None:
    """Run the `mcpen` program."""
    # numpy's BLAS would start a thread for every core, and mcpen has no use for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # By default the collector would rescan the units of a large map again and again.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    try:
        from mcpen.cli.process import checked_output, unwinding_on_signals

        with unwinding_on_signals(), checked_output():
            from mcpen.cli.app import app

            app(prog_name="mcpen")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
