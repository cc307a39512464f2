"""More workers, and larger maps."""

from pathlib import Path

from benchmarks.measuring import Usage, mcpen, report
from mcpen import Study
from tests.maps import grid, write_folder

_LIMIT = 30


def run(folder: Path) -> None:
    one, two = (
        mcpen("solve", "--effort", 0.5, "--workers", n, "--db", folder / "workers.db")
        for n in (1, 2)
    )
    result = (
        f"×{_searching(one) / _searching(two):.2f}; "
        f"the whole command ×{one.seconds / two.seconds:.2f}"
    )
    report("Two workers against one, Chile at effort 0.5: Phase II", result, "×1.7")
    costs = []
    for rows, columns in ((50, 60), (150, 200)):
        source, path = (
            write_folder(folder / f"grid{rows}", grid(rows, columns)),
            folder / f"grid{rows}.db",
        )
        usage = mcpen("solve", source, "--districts", 20, "--time-limit", _LIMIT, "--db", path)
        with Study(path) as study:
            costs.append(_searching(usage) / study.run.evaluations)
        result = f"{usage.seconds:.0f} s, {usage.megabytes:,.0f} MB"
        report(
            f"{rows * columns:,} units, 20 districts, `--time-limit {_LIMIT}`",
            result,
            f"{_LIMIT + 10} s, 2,000 MB",
        )
    report(
        "Time for a move, with districts ten times as large", f"×{costs[1] / costs[0]:.1f}", "×10"
    )


def _searching(usage: Usage) -> float:
    return usage.stages["Storing the plans"] - usage.stages["Phase II"]
