"""ReCom's preference for the lines between subdivisions, and the shortcuts of small regions."""

from dataclasses import replace

import numpy as np
import pytest

from mcpen.model.criteria import CUT_EDGES, PAPER_CRITERIA, SPLITS
from mcpen.model.instance import Instance
from mcpen.model.rules import Rules
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import OBJECTIVE_TERM, anneal, new_move_buffers
from mcpen.solver.phase2.anneal_setup import AnnealTarget, RunMix, Tactics, draw_params
from mcpen.solver.phase2.annealing import Annealing, with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.starts import random_start
from mcpen.solver.phase2.tasks import Exploration, start_task
from mcpen.solver.region import Region, score
from tests.instances import grid


def with_counties(instance, side):
    """Divide a grid into square subdivisions."""
    units = [
        replace(unit, subdivision=f"{int(unit.id[:3]) // side} {int(unit.id[3:]) // side}")
        for unit in instance.units
    ]
    return Instance.of("counties", units, instance.inner_borders["R0"])


def recom_chain(problem, steps):
    """List the plans after each ReCom move, with no objective to reject one."""
    random, terms = np.random.default_rng(0), np.zeros(arrays.CRITERIA_COUNT, OBJECTIVE_TERM)
    params = draw_params(problem, AnnealTarget(), Tactics(1, 1, 1), terms, 1.0, 1, random)
    state, local_archive = start_task(problem, Archive.empty(problem).vectors)
    labels, buffers, plans = random_start(problem, random), new_move_buffers(problem), []
    for _ in range(steps):
        anneal(problem, state, local_archive, buffers, params._replace(recom_rate=1.0), labels)
        plans.append(labels.copy())
    return np.array(plans)


def test_recom_splits_fewer_subdivisions_where_splits_count():
    rules = Rules.of(4)
    region = Region(with_counties(grid(12, 12), 3), rules, "R0", rules.total)
    with_splits, without = (
        score(region.problem([SPLITS]), recom_chain(region.problem([goal]), 300))[0]
        for goal in (SPLITS, CUT_EDGES)
    )
    assert with_splits[:, arrays.SPLITS].mean() < without[:, arrays.SPLITS].mean() / 2


@pytest.mark.parametrize("rules", [Rules(8, 40, 3, 8), Rules.of(2)])
def test_masks_change_no_result(monkeypatch, rules):
    monkeypatch.setattr("mcpen.solver.phase2.annealing.moves_per_task", lambda _: 20_000)
    problem = Region(grid(7, 9), rules, "R0", rules.total).problem(PAPER_CRITERIA)
    assert len(problem.units) == arrays.MAX_MASK_UNITS
    start = random_start(problem, np.random.default_rng(0))

    def search():
        known = Archive.empty(problem).vectors
        annealed = Annealing(with_steps(problem, start, 0), known, start[None], 0, RunMix()).run()
        explored = Exploration(problem, known, annealed.plans.labels[:20]).run()
        return [
            (result.evaluations, result.plans.labels.tolist(), result.plans.vectors.tolist())
            for result in (annealed, explored)
        ]

    with_masks = search()
    monkeypatch.setattr(arrays, "MAX_MASK_UNITS", 0)
    assert search() == with_masks
