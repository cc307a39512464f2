"""GerryChain's flip annealing on Santiago's MAL_j*."""

import time
from typing import NamedTuple

import networkx as nx
from gerrychain import Graph, Partition
from gerrychain.constraints import no_vanishing_districts, single_flip_contiguous
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import propose_random_flip
from gerrychain.updaters import Tally

from benchmarks import santiago
from mcpen.model.seats import apportion
from mcpen.solver.budget import Budget
from mcpen.solver.hybrid import HybridSearch

SECONDS = 60
_BETA = 150


class Annealed(NamedTuple):
    plans_per_second: float
    mal_max: float


def anneal(seed: int) -> Annealed:
    """From the plan that the hybrid search starts from."""
    region = santiago.region()
    start = santiago.new_search(HybridSearch, seed, Budget()).archive.labels[0].tolist()
    graph = nx.Graph(region.instance.inner_borders[region.name])
    for unit, district in zip(region.units, start, strict=True):
        graph.nodes[unit.id].update(people=unit.population, district=district)

    def mal_max(partition: Partition) -> float:
        people = list(partition["people"].values())
        seats = apportion(people, region.share.seats, region.nation, region.rules)
        return max(abs(region.nation.gap_percent(*own)) for own in zip(people, seats, strict=True))

    # As an updater, the score is computed once for each plan.
    first = Partition(
        Graph.from_networkx(graph), "district", {"people": Tally("people"), "score": mal_max}
    )
    constraints = [single_flip_contiguous, no_vanishing_districts]
    optimiser = SingleMetricOptimizer(
        propose_random_flip, constraints, first, lambda p: p["score"], maximize=False, rng=seed
    )
    schedule = optimiser.linear_jumpcycle_beta_function(100, 8_000, 2_000)
    deadline, plans = time.perf_counter() + SECONDS, 0
    for _ in optimiser.simulated_annealing(10**9, schedule, _BETA):
        plans += 1
        if time.perf_counter() > deadline:
            break
    return Annealed(plans / SECONDS, optimiser.best_score)
