"""Keeping an archive within its limit, at the least loss to those who will query it."""

from dataclasses import replace

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Flags, Floats, Problem
from mcpen.solver.kernels.dominance_tree import add_distant, new_tree
from mcpen.solver.phase2.archive import Archive, goal_column

_NEAR = 0.02
"""Plans are near the lowest MAL while they misplace up to this fraction more of the people."""
_STEEPNESS = 4
_COARSEST, _FINEST, _REFINEMENT = 0.1, 1e-7, 0.5
_DEFAULT_LIMIT = 20_000
_LARGE_REGION = 500
"""Beyond so many units the default limit falls, as plans grow and share fewer districts."""
_STORED_DISTRICTS = 600_000
"""In an archive at the default limit. Storing more would outlast the search."""


def default_limit(units: int, districts: int) -> int:
    """Choose how many plans an archive keeps, where the user has not."""
    by_units = _DEFAULT_LIMIT / max(1, units / _LARGE_REGION) ** 1.5
    return max(1, round(min(by_units, _STORED_DISTRICTS / districts)))


def mal_tolerance(problem: Problem) -> float:
    """Compute how far above the lowest MAL, in ticks, a plan still counts as near it."""
    return _NEAR * 2 * problem.nation_seats * max(1, int(problem.units["people"].sum()))


def mal_excess(problem: Problem, vectors: Floats) -> Floats:
    """Measure how far each plan is above the lowest MAL, in tolerances; 0 if MAL is no goal."""
    mal = goal_column(problem, vectors, arrays.MAL)
    if mal is None or not len(mal):
        return np.zeros(len(vectors))
    return (mal - float(mal.min())) / mal_tolerance(problem)


def useful_plans(problem: Problem, archive: Archive) -> Flags:
    """Flag the plans that are on a two-criterion front, or near the lowest MAL."""
    return archive.on_pair_front | (mal_excess(problem, archive.vectors) <= 1)


def thin(problem: Problem, archive: Archive, limit: int, given: Floats | None = None) -> Archive:
    """Cut an archive down to the limit, and mark it as thinned if that drops a plan.

    A plan stays that is at least as good as each of the `given` vectors, if there is one.
    """
    kept = select_kept(problem, archive, limit, given)
    return archive if kept.all() else replace(archive.select(kept), thinned=True)


def cut_down(
    problem: Problem, archive: Archive, most: float, given: Floats | None = None
) -> Archive:
    """Thin an archive to `most` plans, two-criterion fronts too. Each criterion's best stays."""
    if len(archive) <= most:
        return archive
    bests = np.isin(np.arange(len(archive)), archive.vectors.argmin(axis=0))
    kept = _filled(problem, archive, bests, int(most), given)
    return replace(archive.select(kept), thinned=True)


def thin_if_overfull(
    problem: Problem, archive: Archive, limit: int, given: Floats | None = None
) -> Archive:
    """Thin an archive during a search, once it is well over the limit.

    Thinning takes time and forgets plans, so it is done seldom.
    """
    is_overfull = len(archive) > 2.5 * limit
    return thin(problem, archive, round(1.5 * limit), given) if is_overfull else archive


def best_improvement(vectors: Floats, given: Floats) -> Flags:
    """Flag the plan that is no worse than a given one, and gains most on its weakest criterion."""
    gains = (given - vectors) / np.maximum(np.abs(given), 1e-9)
    best = np.lexsort((gains.sum(axis=1), gains.min(axis=1)))[-1:]
    return np.isin(np.arange(len(vectors)), best) & (gains >= 0).all(axis=1)


def select_kept(
    problem: Problem, archive: Archive, limit: int, given: Floats | None = None
) -> Flags:
    """Flag the plans to keep.

    Those on a two-criterion front all stay, as does the best improvement on each `given` vector.
    Then, up to the limit, come ties at the lowest MAL, and then a spread of the rest.
    """
    if len(archive) <= limit:
        return np.ones(len(archive), np.bool_)
    return _filled(problem, archive, archive.on_pair_front, limit, given)


def _filled(
    problem: Problem, archive: Archive, kept: Flags, limit: int, given: Floats | None
) -> Flags:
    """Add to the plans that must stay, up to the limit."""
    excess = mal_excess(problem, archive.vectors)
    for vector in () if given is None else given:
        kept = kept | best_improvement(archive.vectors, vector)
    for candidates in (excess == 0, excess > 0):
        kept = _spread(archive.vectors, excess, kept, candidates & ~kept, limit)
    return kept


def _spread(vectors: Floats, excess: Floats, kept: Flags, candidates: Flags, limit: int) -> Flags:
    """Add candidates up to the limit, first those that no kept plan comes close to matching."""
    if kept.sum() + candidates.sum() <= limit:
        return kept | candidates
    span = np.ptp(vectors[excess <= 1], axis=0)
    span = np.where(span > 0, span, np.ptp(vectors, axis=0))
    # "Close" is a fraction of each criterion's span, and means less and less as MAL rises.
    margins = np.maximum(1, excess)[:, None] ** _STEEPNESS * span
    order = np.argsort((vectors / np.where(span > 0, span, 1)).sum(axis=1), kind="stable")
    tree, closeness = new_tree(vectors, alive=kept), _COARSEST
    while closeness and tree.alive.sum() < limit:
        closeness = closeness * _REFINEMENT if closeness > _FINEST else 0
        slots = order[(candidates & ~tree.alive)[order]].astype(np.int64)
        add_distant(tree, slots, vectors[slots] + closeness * margins[slots], limit)
    return tree.alive
