import argparse
import importlib
import tempfile
from pathlib import Path

from mcpen.solver.exact.warm_up import warm_up_proofs
from mcpen.solver.multilevel.warm_up import warm_up_multilevel
from mcpen.solver.targeted.warm_up import warm_up_annealing
from mcpen.support.progress import Observer

SUITES = (
    *("first_minute", "solve", "sweep", "queries", "proofs", "elections", "ui"),
    *("search", "tradeoffs", "peers", "scale", "large", "limits", "cluster", "ensembles"),
    *("census", "ireland"),
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; all by default")
    parser.add_argument(
        "--keep", type=Path, help="a folder in which to keep the databases for next time"
    )
    parser.add_argument("--census", type=Path, help="the folder of US maps that `census` needs")
    parser.add_argument("--ireland", type=Path, help="the instance that `ireland` needs")
    parser.add_argument("--seeds", type=int, default=5, help="seeds for `proofs` and `ensembles`")
    parser.add_argument(
        "--release", type=Path, help="a checkout of an earlier release, for `tradeoffs` to time"
    )
    arguments = parser.parse_args()
    lacking = {suite for suite in ("census", "ireland") if not getattr(arguments, suite)}
    suites = arguments.suites or [suite for suite in SUITES if suite not in lacking]
    if unknown := set(suites) - set(SUITES):
        parser.error(f"no suite {', '.join(unknown)}")
    for suite in lacking.intersection(suites):
        parser.error(f"the suite {suite} needs --{suite} FOLDER")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        warm_up_annealing(Observer())
        warm_up_proofs(Observer())
        warm_up_multilevel(Observer())
        for suite in suites:
            print(f"\n## {suite}\n\n| Measure | Result | Target |\n|---|---|---|", flush=True)
            options = {
                "census": [arguments.census],
                "ensembles": [arguments.census, arguments.ireland, range(1, arguments.seeds + 1)],
                "ireland": [arguments.ireland],
                "proofs": [range(1, arguments.seeds + 1)],
                "tradeoffs": [arguments.release],
            }
            importlib.import_module(f"benchmarks.{suite}").run(folder, *options.get(suite, []))


if __name__ == "__main__":
    main()
