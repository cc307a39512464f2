"""Reference plans, such as today's, as plans for a search to start from."""

from collections.abc import Iterable

import numpy as np

from mcpen.model.plan import Proposal
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import NONE, Ints, Labels, Problem
from mcpen.solver.multilevel.graph import graph_of
from mcpen.solver.multilevel.region_graph import suits_multilevel
from mcpen.solver.multilevel.starts import connected
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.pairing import honouring_pairs
from mcpen.solver.phase2.starts import start_like
from mcpen.solver.phase2.tasks import evaluate_one
from mcpen.solver.region import Region

_MAX_MISFIT = 0.25
"""A plan nearly fits if its number of districts is off by no more than this fraction."""


def reference_starts(
    region: Region, problem: Problem, proposals: Iterable[Proposal], seed: int
) -> Labels:
    """List the reference plans that fit a region's quota, with those that nearly do, mended.

    Where people moved count, the plan that they move from comes too, however little it fits.
    """
    random, districts = region.random(seed, "references"), problem.districts
    models = [
        model
        for model in (_labels(region, proposal) for proposal in proposals)
        if abs(len(np.unique(model[model != NONE])) - districts) <= _MAX_MISFIT * districts
    ]
    baseline = problem.attributes["baseline"]
    if problem.criteria[arrays.MOVED]["wanted"] and (baseline != NONE).any():
        models.append(baseline)
    distinct = {_numbered_in_order(model).tobytes(): model for model in models}
    starts = [_mended(problem, model, random) for model in distinct.values()]
    return np.array(starts, np.int16).reshape(len(starts), len(problem.units))


def _mended(problem: Problem, model: Ints, random: np.random.Generator) -> Labels:
    """Make a plan with the problem's number of connected districts, changing the model little."""
    if not suits_multilevel(len(model), problem.districts):
        return start_like(problem, model, random)
    plan = connected(graph_of(problem), model, problem.districts, random)
    return honouring_pairs(problem, plan, random)


def _labels(region: Region, proposal: Proposal) -> Ints:
    """Give each unit's district in a proposal, or NONE."""
    district = {unit: at for at, units in enumerate(proposal.units.values()) for unit in units}
    return np.array([district.get(unit.id, NONE) for unit in region.units], np.int64)


def _numbered_in_order(labels: Ints) -> Ints:
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return first[inverse]


def admitted(problem: Problem, plans: Labels) -> Archive:
    """Make an archive of those of the plans that meet the problem's bounds and pairs."""
    return Archive.empty(problem).join(evaluate_one(problem, labels).plans for labels in plans)
