"""Choosing and drawing clusters, checked with networkx and against the bound on splits."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import mcpen
from mcpen.model.criteria import CUT_EDGES, DEVIATION, SPLITS
from mcpen.model.instance import Pair
from mcpen.model.outcome import SolveInput
from mcpen.model.rules import Rules
from mcpen.model.subproblem import Objective
from mcpen.services.query import answer_query
from mcpen.services.verify import verify_database
from mcpen.solver.checkpoint import Checkpoint
from mcpen.solver.clusters import step
from mcpen.solver.clusters.clustering import Clusters
from mcpen.solver.clusters.step import ClusterProgress, take_step
from mcpen.solver.clusters.walk import ClusterWalk
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.graph import graph_of
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.multilevel.windows import windows_under
from mcpen.solver.region import Region
from mcpen.solver.results import unpacked
from mcpen.store.database import Database
from tests.instances import grid, with_split_column, write_folder

RULES, LIMIT = Rules(8, 20, 2, 3), 3.0


@pytest.fixture(autouse=True)
def short_steps(monkeypatch):
    monkeypatch.setattr(step, "MOVES", 100_000)


def counties(seed):
    """A grid of 16 by 16, in 16 square counties whose people differ widely."""
    instance, rng = grid(16, 16, seed), random.Random(seed)
    density = [rng.randint(1, 4) for _ in range(16)]
    numbers = (int(u.id[:3]) // 4 * 4 + int(u.id[3:]) // 4 for u in instance.units)
    units = (
        replace(unit, subdivision=f"County {n}", population=unit.population * density[n])
        for unit, n in zip(instance.units, numbers, strict=True)
    )
    return replace(instance, units=tuple(units))


def set_up(instance):
    region = Region(instance, RULES, "R0", RULES.total)
    problem = region.problem([DEVIATION, SPLITS, CUT_EDGES])
    ceilings = problem.criteria["ceiling"].copy()
    ceilings[arrays.DEVIATION] = LIMIT
    spec = PartitionSpec(*RULES.total, windows_under(problem, ceilings), Weights(cut_edges=1.0))
    return region, graph_of(problem), spec


def legal_plans(instance, extra_splits):
    """Take a step for each number of extra splits, and yield its legal plans."""
    (region, graph, spec), progress = set_up(instance), ClusterProgress()
    for seed, extra in enumerate(extra_splits):
        taken = take_step(graph, spec, progress, extra, seed)
        progress = progress.joined(taken.progress)
        plans = [unpacked(region, labels) for labels in taken.partitions]
        for district in (district for plan in plans for district in plan.plan.districts):
            assert nx.is_connected(instance.graph.subgraph(district.units))
        yield [plan for plan in plans if plan.scores["deviation"] <= LIMIT]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_steps_reach_the_bound_on_splits_and_offer_one_cluster_fewer(seed, monkeypatch):
    instance, sizes, join = counties(seed), [], step._partition
    monkeypatch.setattr(step, "_partition", lambda *a: sizes.append(len(a[1])) or join(*a))
    *_, fewest, more = legal_plans(instance, [0] * 5 + [1])
    bound = RegionFloors(instance, RULES, "R0").thorough(
        RULES.total, Objective.best(SPLITS), {Objective.best(DEVIATION): LIMIT}, Allowance(1e9)
    )
    assert min(plan.scores["splits"] for plan in fewest) == bound
    assert sizes[-1] == RULES.districts - bound - 1
    # A cluster's drawing may follow a county line by itself, which saves the extra split.
    assert min(plan.scores["splits"] for plan in more) in (bound, bound + 1)


@pytest.mark.slow
def test_clusters_keep_a_pair_together_beside_a_county_in_pieces():
    instance = counties(0)
    units = (replace(u, subdivision="County 0") if u.id == "015015" else u for u in instance.units)
    instance = replace(instance, units=tuple(units), pairs=(Pair("005007", "005008", True),))
    *_, plans = legal_plans(instance, [0] * 5)
    assert plans[-1].plan.assignment["005007"] == plans[-1].plan.assignment["005008"]


def test_a_walk_only_meets_connected_clusters_that_fit_their_seats():
    region, graph, spec = set_up(instance := counties(4))
    clusters, per_seat = Clusters(graph, spec), instance.population / RULES.seats
    last, seen = ClusterWalk(clusters, 0).run([clusters.whole], clusters.small()[:50], 5_000)
    assert (sum(clusters.flags(cluster) for cluster in last) == 1).all()
    assert tuple(np.sum([cluster[1:] for cluster in last], axis=0)) == RULES.total
    assert len(seen) > 20
    for cluster in seen:
        units = [region.units[at] for at in np.flatnonzero(clusters.flags(cluster))]
        assert nx.is_connected(instance.graph.subgraph(unit.id for unit in units))
        people = sum(unit.population for unit in units)
        assert people == pytest.approx(cluster.seats * per_seat, rel=LIMIT / 100)
        assert 2 * cluster.districts <= cluster.seats <= 3 * cluster.districts


def test_a_checkpoint_holds_what_the_steps_have_learnt():
    _, graph, spec = set_up(instance := counties(0))
    progress = take_step(graph, spec, ClusterProgress(), 0, 0).progress
    saved = Checkpoint(SolveInput(instance, None, None, {}, {}), progress).to_bytes()
    again = Checkpoint.from_bytes(saved, instance).pen
    first, second = (take_step(graph, spec, known, 0, 1).partitions for known in (progress, again))
    assert np.array_equal(first, second)


def test_a_run_finds_the_fewest_splits_and_proves_it(tmp_path):
    write_folder(tmp_path, with_split_column(counties(1)))
    flags = {"criteria": "deviation,splits,cut_edges", "require": "deviation <= 3", "effort": 0.03}
    mcpen.solve(tmp_path, db=tmp_path / "mcpen.db", **vars(RULES), **flags)
    with Database(tmp_path / "mcpen.db") as database:
        assert answer_query(database, "min splits where deviation <= 3").answer.proven
        assert not verify_database(database).faults
