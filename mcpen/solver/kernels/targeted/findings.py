"""What annealing keeps of the plans that it passes: a small front, and the best of each run."""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Floats, Labels, Records, State, record
from mcpen.solver.kernels.districts import copy_labels
from mcpen.solver.kernels.jit import inlined, inner

_COUNTERS = record(
    ("size", "i8"),
    ("last_hit", "i8"),  # the row that dominated the last plan, and so may well the next
    ("shortfall", "f8"),  # this and the next are those of `best`
    ("cost", "f8"),
)


class Findings(NamedTuple):
    """The plans within the limits that no known plan dominates, and the run's best plan."""

    vectors: Floats
    """The values on the axes: first the known plans', then those of `labels`."""
    labels: Labels
    best: Labels
    """The plan with the least shortfall, and then the lowest cost."""
    counters: Records


def new_findings(known: Floats, units: int, capacity: int) -> Findings:
    """Allocate room for `capacity` plans that beat the `known` vectors."""
    return Findings(
        np.concatenate([known, np.empty((capacity, known.shape[1]))]),
        np.empty((capacity, units), np.int16),
        np.empty(units, np.int16),
        np.array([(len(known), 0, np.inf, np.inf)], _COUNTERS),
    )


def found_labels(findings: Findings) -> Labels:
    """Give the plans that have been added."""
    known = len(findings.vectors) - len(findings.labels)
    return findings.labels[: findings.counters[0]["size"] - known]


@inlined
def _no_worse(one: Floats, other: Floats, axes: int) -> bool:
    holds = True
    for axis in range(axes):
        holds &= one[axis] <= other[axis]
    return holds


@inlined
def _is_dominated(findings: Findings, values: Floats) -> bool:
    counters, row = findings.counters[0], findings.counters[0]["last_hit"]
    for _ in range(counters["size"]):
        if _no_worse(findings.vectors[row], values, findings.vectors.shape[1]):
            counters["last_hit"] = row
            return True
        row = (row or counters["size"]) - 1
    return False


@inner
def _add(state: State, findings: Findings, values: Floats) -> None:
    """Put the plan in place of one that it dominates, else in a free row, else in the last."""
    counters, axes = findings.counters[0], findings.vectors.shape[1]
    known = row = len(findings.vectors) - len(findings.labels)
    last = min(counters["size"], len(findings.vectors) - 1)
    while row < last and not _no_worse(values, findings.vectors[row], axes):
        row += 1
    counters["size"] = max(counters["size"], row + 1)
    for axis in range(axes):
        findings.vectors[row, axis] = values[axis]
    copy_labels(state, findings.labels[row - known])


@inlined
def offer(state: State, findings: Findings, values: Floats, shortfall: float, cost: float) -> bool:
    """Keep the plan if it is the run's best or belongs on the front. Returns whether it did."""
    counters = findings.counters[0]
    is_best = shortfall < counters["shortfall"] or (
        shortfall == counters["shortfall"] and cost < counters["cost"]
    )
    if is_best:
        counters["shortfall"], counters["cost"] = shortfall, cost
        copy_labels(state, findings.best)
    if shortfall or _is_dominated(findings, values):
        return bool(is_best)
    _add(state, findings, values)
    return True
