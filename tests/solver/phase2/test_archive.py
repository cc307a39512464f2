from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mcpen.model.criteria import CRITERIA
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.thinning import mal_tolerance, thin
from mcpen.solver.region import Region
from tests.instances import grid


def problem_of(width):
    return Region(grid(2, 2), Rules.of(2), "R0", RegionQuota(2, 2)).problem(CRITERIA[:width])


def trade_offs(seed, count, width, levels):
    """Draw vectors near a plane, so that many are non-dominated. Few levels make ties."""
    rng = np.random.default_rng(seed)
    return np.floor(
        (rng.dirichlet(np.ones(width), count) + rng.random((count, width)) / 8) * levels
    )


def joined(vectors, batches=1):
    """Join the vectors in batches. A plan's one label is its row, to tell which of a tie stayed."""
    labels = np.arange(len(vectors), dtype=np.int16)[:, None]
    archive = Archive.of(vectors[:0], labels[:0])
    for rows in np.array_split(np.arange(len(vectors)), batches):
        archive = archive.join([Archive.of(vectors[rows], labels[rows])])
    return archive


def naive_archive(vectors):
    kept = []
    for row, vector in enumerate(vectors):
        if not (vectors[kept] <= vector).all(axis=1).any():
            kept = [other for other in kept if not (vector <= vectors[other]).all()] + [row]
    return kept


def pair_fronts(vectors):
    on_front = np.zeros(len(vectors), bool)
    for pair in combinations(range(vectors.shape[1]), 2):
        two = vectors[:, pair]
        on_front |= [not ((two <= v).all(axis=1) & (two < v).any(axis=1)).any() for v in two]
    return on_front


levels = st.sampled_from([4, 30, 10**9])


@given(
    st.integers(0, 999),
    st.integers(0, 500),
    st.integers(1, len(CRITERIA)),
    levels,
    st.integers(1, 4),
)
def test_joining_equals_a_naive_archive(seed, count, width, levels, batches):
    vectors = trade_offs(seed, count, width, levels)
    assert joined(vectors, batches).labels[:, 0].tolist() == naive_archive(vectors)


@given(st.integers(0, 999), st.integers(3, 5), levels)
def test_two_criterion_fronts_stay_true_from_join_to_join(seed, width, levels):
    archive = joined(trade_offs(seed, 0, width, levels))
    for batch in range(4):
        archive = archive.mark_explored([]).join(
            [joined(trade_offs(seed + batch, 60, width, levels))]
        )
        if batch != 1:  # What is known must also last through a join after which nobody asks.
            assert archive.on_pair_front.tolist() == pair_fronts(archive.vectors).tolist()


@given(st.integers(0, 999), st.integers(3, 5), levels, st.integers(1, 250))
def test_thinning_meets_the_limit_but_keeps_every_two_criterion_front(seed, width, levels, limit):
    archive = joined(trade_offs(seed, 300, width, levels))
    protected = pair_fronts(archive.vectors)
    thinned = thin(problem_of(width), archive, limit)
    kept = np.isin(archive.labels[:, 0], thinned.labels)
    assert kept[protected].all()
    assert len(thinned) == max(protected.sum(), min(limit, len(archive)))
    assert thinned.thinned == (len(thinned) < len(archive))
    ties = archive.vectors[:, 0] == archive.vectors[:, 0].min()
    assert kept[ties].all() or not kept[~ties & ~protected].any()


def test_thinning_drops_most_where_mal_is_high():
    problem = problem_of(5)
    vectors = trade_offs(0, 8000, 5, 10**9)
    vectors[:, 0] *= 10 * mal_tolerance(problem) / 10**9
    archive = joined(vectors)
    kept = np.isin(archive.labels[:, 0], thin(problem, archive, len(archive) // 3).labels)
    low = archive.vectors[:, 0] < np.median(archive.vectors[:, 0])
    assert kept[low].mean() > 2 * kept[~low].mean()
