"""Time limits on maps of extreme shapes, and the speed of all that follows a huge run."""

import random
from pathlib import Path

from benchmarks import ui
from benchmarks.grids import write_grid, write_regions
from benchmarks.measuring import mcpen, median_seconds, report
from mcpen import Study

_HUGE = 100_000


def run(folder: Path) -> None:
    rng = random.Random(1)
    many = write_regions(folder / "regions300", [rng.randint(6, 30) for _ in range(300)])
    more = write_regions(folder / "regions1000", [rng.randint(3, 20) for _ in range(1_000)])
    unequal = write_regions(folder / "unequal", [3_000 // rank for rank in range(1, 200)])
    one, huge = write_grid(folder / "grid5000", 5_000), write_grid(folder / "huge", _HUGE)

    _solve("300 regions", many, (600, 3_000, 3, 8), 10, "20 s")
    _report_commands("300 regions", many.with_suffix(".db"), {"query": ["min D given MAL*"]})
    _solve("300 regions", many, (600, 3_000, 3, 8), None)
    _solve("1,000 regions", more, (1_000, 10_000, 3, 20), 10)
    _solve("199 regions of 15 to 3,000 units", unequal, (400, 3_000, 1, 50), 10)
    _solve("One region of 5,000 units", one, (1_000, 10_000, 5, 15), 10, "15 s")
    bounded = "--criteria", "cut_edges,deviation", "--require", "deviation <= 0.5"
    _solve(f"{_HUGE:,} units, within 0.5%", huge, (20, 20, 1, 1), 10, "a legal plan", *bounded)
    _solve(f"{_HUGE:,} units", huge, (1_000, 1_000, 1, 1), 60, "about 60 s, 2,000 MB")

    path, name = huge.with_suffix(".db"), f"{_HUGE:,} units, 1,000 districts"
    export = ["min MAL", "-o", folder / "huge.csv", "--force"]
    _report_commands(name, path, {"report": ["--html", folder / "huge.html", "--force"]}, "15 s")
    _report_commands(name, path, {"query": ["min D given MAL*"], "export": export}, "3 s")
    report(f"{name}: the UI's first table", f"{ui.first_table(path):.1f} s", "3 s")
    others = {"show": ["min MAL"], "compare": ["min MAL", "min D"], "verify": []}
    _report_commands(name, path, others)


def _solve(
    name: str,
    source: Path,
    rules: tuple[int, int, int, int],
    limit: int | None,
    target: str = "",
    *flags: str,
) -> None:
    """Solve into a new database beside the map, and report the whole command's time."""
    path = source.with_suffix(".db")
    path.unlink(missing_ok=True)
    names = "--districts", "--seats", "--min-seats", "--max-seats"
    words = [word for pair in zip(names, rules, strict=True) for word in pair]
    words += ["--time-limit", limit] if limit else []
    usage = mcpen("solve", source, *words, *flags, "--db", path, status=None)
    with Study(path) as study:
        run = study.run
    found = "no plan" if run.mal_best is None else f"MAL {run.mal_best:.3f}"
    report(
        f"{name}, {rules[0]:,}/{rules[1]:,}, "
        + (f"`--time-limit {limit}`" if limit else "no limit"),
        f"{usage.seconds:.0f} s, {usage.megabytes:,.0f} MB; {found}, bound {run.mal_bound:.3f}; "
        f"{run.unsearched_units:,} units hardly searched",
        target,
    )


def _report_commands(
    name: str, path: Path, commands: dict[str, list[object]], target: str = ""
) -> None:
    for command, words in commands.items():
        seconds = median_seconds(command, *words, "--db", path)
        report(f"{name}: `{command}`", f"{seconds:.1f} s", target)
