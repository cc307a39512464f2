import random

import numpy as np
import pytest

from mcpen.analysis.audit.convergence import Convergence, convergence


def autoregressive(phi, length):
    """Four AR(1) chains, one to a column."""
    rng = random.Random(1)
    draws = np.array([rng.random() - 0.5 for _ in range(4 * length)]).reshape(length, 4)
    for step in range(1, length):
        draws[step] += phi * draws[step - 1]
    return draws


# The values are those of arviz-stats 0.8: rhat(method="rank") and ess(method="bulk").
@pytest.mark.parametrize(
    ("draws", "rhat", "ess", "mixed"),
    [
        (autoregressive(0, 500), 1.0022591402668424, 1865.1248368523977, True),
        (autoregressive(0.95, 500), 1.0751157967304148, 44.457556709988744, False),
        (autoregressive(-0.5, 501), 0.9992107767712649, 5992.034444482979, True),
        (np.round(autoregressive(0.7, 500)), 1.0102275512107817, 430.1750006840307, False),
        (np.add(autoregressive(0.5, 500), [0, 0, 0, 0.3]), 1.0926824850268237, 33.409195447, False),
        (autoregressive(0, 500) * [1, 1, 1, 3], 1.2004462177745014, 1854.1621349276077, False),
        (autoregressive(0.5, 9), 1.2876408852138315, 48.16479930623699, False),
    ],
    ids=["independent", "slow", "antithetic", "ties", "one shifted", "one wider", "short"],
)
def test_the_diagnostics_are_those_of_arviz(draws, rhat, ess, mixed):
    found = convergence(draws.ravel(), 4)
    assert found[:2] == pytest.approx((rhat, ess), rel=1e-9)
    assert found.mixed is mixed


@pytest.mark.parametrize("phi", [0.5, 0.9])
def test_the_effective_size_of_an_autoregressive_series_is_as_in_theory(phi):
    draws = autoregressive(phi, 10_000).ravel()
    assert convergence(draws, 4).ess == pytest.approx(40_000 * (1 - phi) / (1 + phi), rel=0.1)


def test_a_constant_has_mixed_unless_the_chains_differ():
    assert convergence(np.full(403, 7.0), 4) == (1.0, 403, 403)
    assert convergence(np.tile([7.0, 7, 7, 8], 200), 4).rhat == 100


def test_too_few_draws_tell_nothing():
    unknown = convergence(np.arange(15.0), 4)
    assert unknown == (None, None, None)
    assert not Convergence.worst([Convergence(1.0, 900, 900), unknown]).mixed
    assert not Convergence(1.0, 399, 900).mixed


def test_a_sticky_tail_has_not_mixed_though_the_bulk_has():
    """Each chain is independent draws, but for four long stays among the lowest 5%."""
    draws = autoregressive(0, 10_000)
    for start in range(0, 10_000, 2_500):
        draws[start : start + 125] -= 1
    found = convergence(draws.ravel(), 4)
    assert found.rhat <= 1.01 and found.ess > 400 > found.tail_ess
    assert not found.mixed


def test_the_tail_size_is_that_of_arviz():
    """The values are those of ess(method="tail", prob=(0.05, 0.95))."""
    series = autoregressive(0, 500), autoregressive(0.95, 500), np.round(autoregressive(0.7, 500))
    found = [convergence(draws.ravel(), 4).tail_ess for draws in series]
    assert found == pytest.approx([1762.3143842739507, 159.9095603356366, 634.9762834333901])
