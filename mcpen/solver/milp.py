"""Solving a PuLP model with HiGHS, in the same way under PuLP 3.3 and 4."""

import math
from typing import Any, NamedTuple

import highspy
import pulp

from mcpen.support.highs import fresh_thread_pool


class MilpResult(NamedTuple):
    """What HiGHS found and proved."""

    has_solution: bool
    bound: float
    """No solution has a lower objective."""
    optimal: bool
    infeasible: bool
    nodes: int


def minimise(model: pulp.LpProblem, **limits: Any) -> MilpResult:
    """Solve to no gap at all, or until one of HiGHS's `limits` is met.

    Keep coefficients near 1. Tighter tolerances than its own make HiGHS report false optima.
    """
    solver = pulp.HiGHS(
        msg=False,
        gapRel=0,
        gapAbs=0,
        threads=1,
        **limits,
    )
    try:
        with fresh_thread_pool():
            model.solve(solver)
    except KeyError as unknown:
        # PuLP 3.3 reads the solution, and then has no name for a stop at the node limit.
        if unknown.args != (highspy.HighsModelStatus.kSolutionLimit,):
            raise
    # PuLP 3.3 reports a solve that met its limit as optimal, so ask HiGHS itself.
    highs = model.solverModel
    info = highs.getInfo()
    return MilpResult(
        has_solution=info.primal_solution_status == highspy.kSolutionStatusFeasible,
        bound=info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else 0.0,
        optimal=highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        infeasible=highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible,
        nodes=info.mip_node_count,
    )
