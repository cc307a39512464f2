"""Sweeping: solving one map under many settings, to see what each does to the lowest MAL."""

from mcpen.services.sweep.background import BackgroundSweep, SweepProgress
from mcpen.services.sweep.planning import SweepRequest, plan_sweep
from mcpen.services.sweep.result import SweepResult, stored_sweep
from mcpen.services.sweep.service import run_sweep

__all__ = [
    "BackgroundSweep",
    "SweepProgress",
    "SweepRequest",
    "SweepResult",
    "plan_sweep",
    "run_sweep",
    "stored_sweep",
]
