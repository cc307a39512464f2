"""Solving: from an instance and its settings to a stored run, or on from where one stopped."""

from mcpen.services.solve.background import BackgroundRun, RunProgress
from mcpen.services.solve.preparation import PreparedRun, default_settings, prepare_run
from mcpen.services.solve.result import SolveResult
from mcpen.services.solve.service import solve_instance, solve_prepared
from mcpen.services.solve.starting_point import inherited_flags

__all__ = [
    "BackgroundRun",
    "PreparedRun",
    "RunProgress",
    "SolveResult",
    "default_settings",
    "inherited_flags",
    "prepare_run",
    "solve_instance",
    "solve_prepared",
]
