"""Whether Markov chains have mixed: rank-normalised split R-hat, and effective sample size.

The method is that of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), and so are the limits.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from mcpen.analysis.audit.distribution import HIGH_SHARE, LOW_SHARE, Floats

MAX_RHAT, MIN_ESS = 1.01, 400
_RHAT_CAP = 100.0
"""Stands for infinity, which JSON lacks: each chain keeps to one value, and they differ."""
_MIN_DRAWS_A_CHAIN = 4


class Convergence(NamedTuple):
    """The diagnostics of one measure. All are None where the draws are too few to tell."""

    rhat: float | None
    ess: float | None
    """The bulk effective sample size."""
    tail_ess: float | None
    """That of the 5th and 95th percentiles, on which a verdict rests."""

    @property
    def lowest_ess(self) -> float:
        return min(self.ess or 0, self.tail_ess or 0)

    @property
    def mixed(self) -> bool:
        return self.rhat is not None and self.rhat <= MAX_RHAT and self.lowest_ess >= MIN_ESS

    @classmethod
    def worst(cls, several: Iterable[Convergence]) -> Convergence:
        """Take the highest R-hat and the lowest effective sample sizes."""
        rhats, sizes, tails = zip(*several, strict=True)
        return cls(None, None, None) if None in rhats else cls(max(rhats), min(sizes), min(tails))


def convergence(draws: Floats, chains: int) -> Convergence:
    """Judge the draws of chains that take turns. A constant has R-hat 1, and every draw counts."""
    length = len(draws) // chains
    if length < _MIN_DRAWS_A_CHAIN:
        return Convergence(None, None, None)
    by_chain, half = draws[: length * chains].reshape(length, chains).T, length // 2
    halves = np.concatenate([by_chain[:, :half], by_chain[:, -half:]])
    if halves.min() == halves.max():
        return Convergence(1.0, float(len(draws)), float(len(draws)))
    bulk, folded = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    return Convergence(max(_rhat(bulk), _rhat(folded)), _effective_size(bulk), _tail_size(halves))


def _tail_size(chains: Floats) -> float:
    """Take the lower effective size of being at or below each percentile. A constant counts all."""
    sides = (chains <= edge for edge in np.quantile(chains, [LOW_SHARE, HIGH_SHARE]))
    return min(float(s.size) if s.all() else _effective_size(s.astype(np.float64)) for s in sides)


def _normal_scores(values: Floats) -> Floats:
    """Replace each value by the normal quantile of its rank. Equal values share their mean rank."""
    _, inverse, counts = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    twice_rank = 2 * counts.cumsum() - counts + 1
    return np.asarray(_quantiles(values.size)[twice_rank - 2][inverse].reshape(values.shape))


@lru_cache(maxsize=1)
def _quantiles(size: int) -> Floats:
    """Give the normal scores of the ranks 1, 1.5, 2… up to `size`, by Blom's formula."""
    shares = (np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4)
    return np.fromiter(map(NormalDist().inv_cdf, shares.tolist()), np.float64, len(shares))


def _variances(chains: Floats) -> tuple[float, float]:
    """Estimate the variance from within the chains alone, and from their means as well."""
    length, within = chains.shape[1], float(chains.var(axis=1, ddof=1).mean())
    return within, within * (length - 1) / length + float(chains.mean(axis=1).var(ddof=1))


def _rhat(chains: Floats) -> float:
    if chains.min() == chains.max():
        return 1.0
    within, pooled = _variances(chains)
    return float(np.sqrt(pooled / within)) if pooled < within * _RHAT_CAP**2 else _RHAT_CAP


def _effective_size(chains: Floats) -> float:
    """Divide the draws by their autocorrelation time, summed by Geyer's monotone sequence."""
    length = chains.shape[1]
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0))[:length] / length
    within, pooled = _variances(chains)
    correlation = 1 - (within - covariance) / pooled
    correlation[0] = 1
    pairs = correlation[: 2 * max(1, (length - 1) // 2)].reshape(-1, 2).sum(axis=1)
    end = min(np.flatnonzero(pairs <= 0)[:1], default=len(pairs) - 1)
    time = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + max(0, correlation[2 * end])
    return float(chains.size / max(time, 1 / np.log10(chains.size)))
