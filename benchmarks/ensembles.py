"""Audits: time to mix, memory, known means, and effective samples beside GerryChain's ReCom."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import databases
from benchmarks.measuring import Usage, mcpen, report, report_seeds
from mcpen import Study
from mcpen.analysis.audit.convergence import convergence
from mcpen.solver.compiling import compile_kernels
from mcpen.solver.sampling.warm_up import SAMPLING_KERNELS
from mcpen.support.progress import Observer

# Exact means of cut edges and of Chile Vamos's seats, at a tolerance of 5%.
_MEANS = {"Valparaíso": (4.6575, 7.0155), "Maule": (12.0526, 6.2237)}
_STATES = {"iowa-counties": 4, "ohio-tracts": 16}
_SANTIAGO = "min D given MAL*"


class Audited(NamedTuple):
    usage: Usage
    rows: dict[str, dict[str, Any]]

    @property
    def rhat(self) -> float:
        return max(row["rhat"] for row in self.rows.values())


def run(folder: Path, census: Path | None, ireland: Path | None, seeds: Sequence[int]) -> None:
    compile_kernels([SAMPLING_KERNELS], Observer())
    chile = databases.default(folder)
    for region, known in _MEANS.items():
        for method in ("exact", "chain"):
            flags = "--region", region, "--tolerance", 5, "--method", method
            rows = _audit(chile, "current", *flags).rows
            means = (f"{rows[measure]['mean']:.4f}" for measure in ("cut_edges", "Chile Vamos"))
            report(f"{region}, {method}: means", ", ".join(means), ", ".join(map(str, known)))
    _report_mixing("Chile, today's plan", [_audit(chile, "current", "--seed", s) for s in seeds])
    flags = _SANTIAGO, "--region", "Metropolitana", "--seed"
    _report_mixing("Santiago at 1%", [_audit(chile, *flags, seed) for seed in seeds])
    _report_memory("Chile", chile, "current")
    if ireland:
        path = _solved(folder, ireland)
        _report_mixing("Ireland, enacted", [_audit(path, "current", "--seed", s) for s in seeds])
        _report_memory("Ireland", path, "current")
    for name, districts in _STATES.items() if census else ():
        _race(folder, Path(census or "", f"{name}.json"), districts, seeds)


def _audit(database: Path, plan: str, *flags: object) -> Audited:
    """Time the whole command on a copy of the database, and read its rows back."""
    copy = Path(shutil.copy(database, database.with_name("audited.db")))
    usage = mcpen("audit", plan, *flags, "--db", copy, status=None)  # 1 if it has not mixed.
    region = str(flags[flags.index("--region") + 1]) if "--region" in flags else None
    with Study(copy) as study:
        rows = study.audit(plan, region=region, ensemble=1)
    return Audited(usage, {row["measure"]: row for row in rows})


def _solved(folder: Path, source: Path, *flags: object) -> Path:
    """A short run, for its rules and a plan to audit."""
    if not (path := folder / f"audit-{source.stem}.db").exists():
        mcpen("solve", source, *flags, "--time-limit", 5, "--db", path)
    return path


def _report_mixing(name: str, audits: Sequence[Audited]) -> None:
    report_seeds(f"{name}: highest R-hat", [audit.rhat for audit in audits], ".4f", "≤", 1.01)
    report_seeds(f"{name}: seconds", [audit.usage.seconds for audit in audits], ".0f")


def _report_memory(name: str, database: Path, plan: str) -> None:
    usage = _audit(database, plan, "--samples", 100_000).usage
    result = f"{usage.megabytes:.0f} MB, in {usage.seconds:.0f} s"
    report(f"{name}: 100,000 samples", result, "< 1000 MB")


def _race(folder: Path, source: Path, districts: int, seeds: Sequence[int]) -> None:
    """Ours is charged for the whole command. GerryChain's start is free, and none is discarded."""
    from benchmarks import gerry  # Slow to import.

    flags = "--districts", districts, "--link-islands", "--require", "deviation <= 1"
    path, ours, theirs = _solved(folder, source, *flags), [], []
    for seed in seeds:
        audit = _audit(path, "min cut_edges", "--tolerance", 1, "--seed", seed)
        ours.append(audit.rows["cut_edges"]["ess"] / audit.usage.processor_seconds)
        cuts, seconds = gerry.recom(source, districts, 0.01, seed)
        theirs.append((convergence(np.array(cuts, float), chains=1).ess or 0) / seconds)
    measure = f"{source.stem}: effective samples of cut edges a processor second"
    report_seeds(measure, ours, ".0f")
    report_seeds("The same for GerryChain", theirs, ".2f")
    report_seeds("Times GerryChain's mean", list(ours / np.mean(theirs)), ".0f", "≥", 30)
