"""Drawing a partition for an aim, and improving one by many V-cycles on a few districts each."""

import math

import numpy as np

from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.aim import Aim
from mcpen.solver.multilevel.annealing import Cooling
from mcpen.solver.multilevel.cycle import Cycle, v_cycle
from mcpen.solver.multilevel.redrawing import Patch, neighbouring_districts
from mcpen.solver.multilevel.starts import balanced_start

# Each cycle draws from these ranges, evenly on a log scale.
_COARSEST = 4, 100
_FIRST_TEMPERATURE, _LATER_TEMPERATURE = (0.8, 2.0), (0.7, 1.3)
_ADAPTATION = 0.5, 3
_PATCH = 2, 9
_MOVES_PER_VERTEX = 100, 600

_LAST_TEMPERATURE, _LAST_TEMPERATURE_FOR_MOVED = 0.3, 0.03
_AFRESH = 0.6
"""The fraction of the patches that are drawn anew, where people moved do not count."""


def draw(graph: Graph, aim: Aim, moves: int, random: np.random.Generator) -> Labels:
    """Partition a connected graph in about so many moves. It may miss the windows and pairs."""
    start = balanced_start(graph, aim, random)
    return v_cycle(graph, start, aim, _draw_cycle(aim, random), moves, random)


def improve(
    graph: Graph, labels: Labels, aim: Aim, moves: int, random: np.random.Generator
) -> Labels:
    """Improve connected districts for about so many moves. The result is no worse."""
    while moves > 0 and aim.districts > 1:
        size = round(_log_uniform(_PATCH, random))
        first = int(random.integers(aim.districts))
        patch = Patch.of(
            graph, labels, aim, neighbouring_districts(graph, labels, first, size, random)
        )
        length = round(len(patch.labels) * _log_uniform(_MOVES_PER_VERTEX, random))
        moves -= length
        if not aim.weights.moved and random.random() < _AFRESH:
            new = draw(patch.graph, patch.aim, length, random)
        else:
            cycle = _draw_cycle(aim, random)
            new = v_cycle(patch.graph, patch.labels, patch.aim, cycle, length, random)
        if patch.aim.standing(patch.graph, new) <= patch.aim.standing(patch.graph, patch.labels):
            labels = patch.pasted(labels, new)
    return labels


def _draw_cycle(aim: Aim, random: np.random.Generator) -> Cycle:
    last = _LAST_TEMPERATURE_FOR_MOVED if aim.weights.moved else _LAST_TEMPERATURE
    adaptation = _log_uniform(_ADAPTATION, random)
    return Cycle(
        _log_uniform(_COARSEST, random),
        Cooling(_log_uniform(_FIRST_TEMPERATURE, random), last, adaptation=adaptation),
        Cooling(_log_uniform(_LATER_TEMPERATURE, random), last, adaptation=adaptation),
    )


def _log_uniform(ends: tuple[float, float], random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(ends[0]), math.log(ends[1])))
