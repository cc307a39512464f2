"""Connected plans for a search to start from, with any number of districts."""

import numpy as np

from mcpen.solver.kernels.arrays import Ints, Labels, Problem
from mcpen.solver.phase2.repair import repair


def start_like(problem: Problem, model: Ints, random: np.random.Generator) -> Labels:
    """Make a connected plan that resembles a grouping of the units into any number of districts.

    Small districts merge into a neighbour, or new ones start from single units.
    """
    if problem.districts == 1:
        return np.zeros(len(model), np.int16)
    labels, people = np.unique(model, return_inverse=True)[1], problem.units["people"]
    while labels.max() >= problem.districts:
        sizes = np.bincount(labels, people)
        inside, across = labels[problem.borders["unit"]], labels[problem.borders["neighbour"]]
        border = np.where(inside != across, sizes[inside] + sizes[across], np.inf).argmin()
        merged = np.where(labels == inside[border], across[border], labels)
        labels = np.unique(merged, return_inverse=True)[1]
    for new in range(labels.max() + 1, problem.districts):
        labels[random.choice(np.flatnonzero(np.bincount(labels)[labels] > 1))] = new
    return repair(problem, labels.astype(np.int16), random)


def random_start(problem: Problem, random: np.random.Generator) -> Labels:
    """Make a connected plan around units that are drawn by their people."""
    units = problem.units
    chances = (units["people"] + 1) / (units["people"] + 1).sum()
    centres = random.choice(len(units), problem.districts, replace=False, p=chances)
    labels, nearest = np.zeros(len(units), np.int64), np.full(len(units), np.inf)
    for district, centre in enumerate(centres):
        distances = np.hypot(units["x"] - units["x"][centre], units["y"] - units["y"][centre])
        labels[distances < nearest], nearest = district, np.minimum(nearest, distances)
    labels[centres] = np.arange(problem.districts)
    return start_like(problem, labels, random)
