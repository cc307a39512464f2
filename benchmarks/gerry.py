"""GerryChain as a peer: flip annealing on Santiago's MAL_j*, ReCom, and its short bursts."""

import time
from pathlib import Path
from typing import NamedTuple

import networkx as nx
from gerrychain import Graph, MarkovChain, Partition
from gerrychain.constraints import no_vanishing_districts, single_flip_contiguous
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import ReCom, propose_random_flip
from gerrychain.updaters import Tally, cut_edges

from benchmarks import santiago
from mcpen.formats.sources.instance import Columns, read_instance
from mcpen.model.seats import apportion
from mcpen.solver.budget import Budget
from mcpen.solver.phase2.hybrid import HybridSearch

SECONDS = 60
_BETA = 150
_BURST, _TOLERANCE = 5, 0.005


class Annealed(NamedTuple):
    plans_per_second: float
    mal_max: float


def anneal(seed: int) -> Annealed:
    """Run GerryChain's annealing from the plan that the hybrid search starts from."""
    region = santiago.region()
    start = santiago.new_search(HybridSearch, seed, Budget()).archive.labels[0].tolist()
    graph = nx.Graph(region.instance.inner_borders[region.name])
    for unit, district in zip(region.units, start, strict=True):
        graph.nodes[unit.id].update(people=unit.population, district=district)

    def mal_max(partition: Partition) -> float:
        people = list(partition["people"].values())
        seats = apportion(people, region.quota.seats, region.nation, region.rules)
        return max(
            abs(region.nation.gap_percent(*district))
            for district in zip(people, seats, strict=True)
        )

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


def _random_start(source: Path, districts: int, tolerance: float, seed: int) -> Partition:
    """Draw a plan of the graph that mcpen solves."""
    instance = read_instance(source, Columns(link_islands=True)).instance
    graph = nx.Graph(instance.borders)
    for unit in instance.units:
        graph.nodes[unit.id]["people"] = unit.population
    updaters = {"people": Tally("people"), "cut_edges": cut_edges}
    return Partition.from_random_assignment(
        Graph.from_networkx(graph), districts, tolerance, "people", updaters, rng=seed
    )


def recom(source: Path, districts: int, tolerance: float, seed: int) -> tuple[list[int], float]:
    """Run ReCom with uniform trees. Gives each step's cut edges, and the processor's seconds."""
    first = _random_start(source, districts, tolerance, seed)
    ideal = sum(first["people"].values()) / districts
    proposal = ReCom.cut_edges_ust("people", ideal, tolerance, allow_pair_reselection=True)
    started, cuts = time.process_time(), []
    for partition in MarkovChain(proposal, initial_partition=first, total_steps=10**9, rng=seed):
        cuts.append(len(partition["cut_edges"]))
        if time.process_time() - started > SECONDS:
            break
    return cuts, time.process_time() - started


def short_bursts(source: Path, districts: int, seed: int) -> int:
    """Minimise cut edges by ReCom. Its start is not timed."""
    first = _random_start(source, districts, _TOLERANCE, seed)
    proposal = ReCom.cut_edges_mst("people", sum(first["people"].values()) / districts, _TOLERANCE)
    optimiser = SingleMetricOptimizer(
        proposal, [], first, lambda p: len(p["cut_edges"]), maximize=False, rng=seed
    )
    deadline = time.perf_counter() + SECONDS
    for _ in optimiser.short_bursts(_BURST, 10**9):
        if time.perf_counter() > deadline:
            break
    return optimiser.best_score
