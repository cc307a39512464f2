"""Graph colouring: the fewest districts, connected or not, that honour the pairs to keep apart."""

import networkx as nx
import pulp

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.instance import Instance
from mcpen.model.kept import kept_quota
from mcpen.model.pairs import merged
from mcpen.model.rules import Allocation, Rules
from mcpen.solver import milp
from mcpen.support.text import counted


def colouring(instance: Instance, region: str) -> dict[str, int]:
    """Give each unit of a pair a district from 0, using as few districts as there can be.

    The instance is a merged one, so all its pairs are to be kept apart.
    """
    graph = nx.Graph([(a, b) for a, b, _ in instance.inner_pairs[region]])
    colours: dict[str, int] = nx.greedy_color(graph, "saturation_largest_first")
    while (count := len(set(colours.values()))) > 2:
        if not (fewer := _with_colours(graph, count - 1)):
            break
        colours = fewer
    return colours


def district_range(instance: Instance, region: str) -> range:
    """Find the numbers of districts that a region of a merged instance can have."""
    kept, most = kept_quota(instance, region).districts, len(instance.regions[region])
    fewest = kept + 1 + max(colouring(instance, region).values(), default=0)
    return range(min(fewest, most), most + 1)


def check_room_for_pairs(instance: Instance, rules: Rules, fixed: Allocation | None) -> None:
    """Refuse pairs that need more or fewer districts than the rules or the allocation give."""
    whole = merged(instance).instance
    ranges = {region: district_range(whole, region) for region in whole.regions}
    fewest, most = (sum(allowed[end] for allowed in ranges.values()) for end in (0, -1))
    asked = [("the nation", rules.districts, range(fewest, most + 1))]
    asked += [(region, quota.districts, ranges[region]) for region, quota in (fixed or {}).items()]
    for place, districts, allowed in asked:
        if districts not in allowed:
            apart = districts < allowed[0]
            pairs = [p for p in instance.pairs if p.together != apart]
            units = {
                u
                for p in pairs
                for u in p[:2]
                if place in ("the nation", instance.by_id[str(u)].region)
            }
            raise NoAnswerError(
                f"No plan can meet these pairs: keeping {instance.name_units(map(str, units))} "
                + (f"apart takes {allowed[0]}" if apart else f"together leaves {allowed[-1]}")
                + f" in {place}, which has {counted(districts, 'district')}.",
                "Drop some pairs, or change the number of districts.",
            )


def _with_colours(graph: "nx.Graph[str]", count: int) -> dict[str, int] | None:
    """Colour the graph with so many colours, by MILP. Returns None if that is impossible."""
    clique = nx.approximation.max_clique(graph) if len(graph) <= 100 else set()
    if len(clique) > count:
        return None
    model = pulp.LpProblem("colouring", pulp.LpMinimize)
    chosen = {
        unit: [
            model.add_variable(f"x_{at}_{c}", 0, 1, "Integer") for c in range(min(count, at + 1))
        ]
        for at, unit in enumerate(graph)
    }
    model += pulp.lpSum(row[0] for row in chosen.values()) * 0
    for row in chosen.values():
        model += pulp.lpSum(row) == 1
    for a, b in graph.edges:
        for one, other in zip(chosen[a], chosen[b], strict=False):
            model += one + other <= 1
    outcome = milp.minimise(model, mip_max_nodes=20_000)
    if outcome.has_solution:
        colours = {unit: [round(x.value()) for x in row].index(1) for unit, row in chosen.items()}
        used = sorted(set(colours.values()))
        return {unit: used.index(colour) for unit, colour in colours.items()}
    if not outcome.infeasible:
        raise InputError("The pairs to keep apart are too tangled to settle.", "Drop some.")
    return None
