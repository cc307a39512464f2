"""What the default run costs."""

import sys
import time
from pathlib import Path

from benchmarks.measuring import mcpen, median_seconds, report
from tests.processes import running


def run(folder: Path) -> None:
    (folder / "default.db").unlink(missing_ok=True)
    default = mcpen("solve", "--db", folder / "default.db")
    report("Default run", f"{default.seconds:.0f} s", "60 s")
    report("Its Phase I", f"{default.stages['Phase II'] - default.stages['Phase I']:.1f} s", "5 s")
    report("Its peak memory", f"{default.megabytes:.0f} MB", "1,500 MB")
    report("Its database", f"{(folder / 'default.db').stat().st_size / 1e6:.0f} MB", "100 MB")
    report(
        "`mcpen verify` on it", f"{mcpen('verify', '--db', folder / 'default.db').seconds:.0f} s"
    )
    refusal = median_seconds("solve", "--max-seats", 5, status=1)
    report("Refusing impossible rules", f"{refusal:.1f} s", "2 s")
    report("`mcpen --help`", f"{median_seconds('--help'):.2f} s", "0.5 s")
    stops = (_seconds_to_stop(folder, after) for after in (2, 15, 35))
    report(
        "From SIGTERM to exit, at 2, 15 and 35 s", " / ".join(f"{s:.1f} s" for s in stops), "5 s"
    )


def _seconds_to_stop(folder: Path, after: float) -> float:
    (path := folder / "stopped.db").unlink(missing_ok=True)
    with running(sys.executable, "-m", "mcpen", "solve", "--db", path) as process:
        time.sleep(after)
        process.terminate()
        started = time.perf_counter()
        process.wait()
    return time.perf_counter() - started
