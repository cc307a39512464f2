"""What a sweep over the sizes of Chile's Chamber costs, and how near it gets to the bounds."""

from pathlib import Path

from benchmarks.measuring import mcpen, report
from mcpen import Study


def run(folder: Path) -> None:
    for floor in (3, 2):
        (path := folder / "sweep.db").unlink(missing_ok=True)
        usage = mcpen("sweep", "--vary", "seats=100:200:5", "--min-seats", floor, "--db", path)
        with Study(path) as study:
            rows, faults = study.stored_sweep(), study.verify()
        if faults:
            raise RuntimeError(f"The sweep's runs have faults: {faults}")
        gap = max(row["mal_best"] - row["mal_bound"] for row in rows)
        report(
            f"{len(rows)} sizes, {floor} seats or more a district", f"{usage.seconds:.0f} s", "60 s"
        )
        report("The widest gap to the bound", f"{gap:.4f}", "0.05")
        report("Points that are proven", str(sum(row["proven"] for row in rows)))
        report("Their database", f"{path.stat().st_size / 1e6:.1f} MB")
