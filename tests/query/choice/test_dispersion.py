"""Max-min dispersion, against trying every set."""

from itertools import combinations

import numpy as np
import pytest

from mcpen.query.choice.dispersion import dispersed


def scattered(seed, size):
    points = np.random.default_rng(seed).integers(0, 40, (size, 4))
    return np.abs(points[:, None] - points).sum(axis=2)


def least(distances, items):
    return min(distances[pair] for pair in combinations(items, 2))


@pytest.mark.parametrize("keep_first", [False, True])
@pytest.mark.parametrize("count", [2, 3, 5])
def test_no_set_is_better_where_every_item_can_be_measured(count, keep_first):
    for seed in range(6):
        distances = scattered(seed, 15)
        chosen = dispersed(15, count, distances.__getitem__, 15, keep_first)
        sets = [s for s in combinations(range(15), count) if s[0] == 0 or not keep_first]
        assert tuple(chosen) in sets
        assert least(distances, chosen) == max(least(distances, s) for s in sets)


def test_a_small_budget_is_kept_and_comes_close():
    distances, measured = scattered(1, 300), []

    def measure(item):
        measured.append(item)
        return distances[item]

    chosen = dispersed(300, 5, measure, 40, keep_first=False)
    assert len(measured) == len(set(measured)) <= 45
    in_full = dispersed(300, 5, distances.__getitem__, 300, keep_first=False)
    assert least(distances, chosen) >= 0.9 * least(distances, in_full)


def test_equal_items_are_still_chosen_once_each():
    assert len(set(dispersed(9, 4, lambda _: np.zeros(9, np.int64), 5, keep_first=True))) == 4
