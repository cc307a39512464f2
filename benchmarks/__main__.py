import argparse
import importlib
import tempfile
from pathlib import Path

SUITES = ("solve", "queries", "ui", "search", "peers", "scale")

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; all by default")
parser.add_argument(
    "--keep", type=Path, help="a folder in which to keep the databases for next time"
)
arguments = parser.parse_args()
suites = arguments.suites or SUITES
if unknown := set(suites) - set(SUITES):
    parser.error(f"no suite {', '.join(unknown)}")
with tempfile.TemporaryDirectory() as folder:
    for suite in suites:
        print(f"\n## {suite}\n\n| Measure | Result | Target |\n|---|---|---|", flush=True)
        importlib.import_module(f"benchmarks.{suite}").run(arguments.keep or Path(folder))
