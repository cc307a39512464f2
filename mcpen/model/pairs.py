"""Units that must share a district, or must not: the paper's matrix r, beyond regions."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, NamedTuple

from mcpen.errors import InputError
from mcpen.model.instance import Instance, Pair

if TYPE_CHECKING:
    import networkx as nx

_ADVICE = "Drop or change one of these pairs."


class MergedInstance(NamedTuple):
    """An instance in which units that must be together have become one."""

    instance: Instance
    """With one unit for each set that stays together, and no borders."""
    representative: dict[str, str]
    """For each unit, the one that stands for it there."""


def merged(instance: Instance) -> MergedInstance:
    """Merge the units that must be together, as Phase I needs.

    A kept district becomes one unit with no pairs. The zones that are left each have a unit that
    must be apart from those of the others.
    """
    if not (instance.kept_districts or any(pair.together for pair in instance.binding_pairs)):
        return MergedInstance(instance, {unit.id: unit.id for unit in instance.units})
    return _merged(instance)


@lru_cache(maxsize=1)
def _merged(instance: Instance) -> MergedInstance:
    import networkx as nx

    representative, by_id = {unit.id: unit.id for unit in instance.units}, instance.by_id
    for cluster in nx.connected_components(_together_graph(instance)):
        representative |= dict.fromkeys(cluster, instance.largest(cluster).id)
    people: Counter[str] = Counter()
    for unit in instance.units:
        people[representative[unit.id]] += unit.population
    units = (replace(u, population=people[u.id]) for u in instance.units if u.id in people)
    ends = [
        (a, b)
        for a, b, together in instance.pairs
        if not (together or by_id[a].kept_seats or by_id[b].kept_seats)
    ]
    for zones in instance.zones.values() if instance.kept_districts else ():
        ends += combinations((instance.largest(zone).id for zone in zones), 2)
    apart = {tuple(sorted((representative[a], representative[b]))) for a, b in ends}
    pairs = tuple(Pair(a, b, False) for a, b in sorted(apart))
    return MergedInstance(Instance(instance.name, tuple(units), (), pairs=pairs), representative)


def contradictions(instance: Instance) -> list[InputError]:
    """Find the pairs that no plan can honour, whatever its number of districts."""
    import networkx as nx

    together_graph, by_id, found = _together_graph(instance), instance.by_id, []
    for a, b, together in instance.pairs:
        if together and by_id[a].region != by_id[b].region:
            found.append(
                InputError(
                    f"{by_id[a]} and {by_id[b]} must be together, but one is in {by_id[a].region} "
                    f"and the other in {by_id[b].region}.",
                    "Drop the pair, or let districts cross regions with --no-regions.",
                )
            )
        elif (
            not together
            and a in together_graph
            and b in together_graph
            and nx.has_path(together_graph, a, b)
        ):
            chain = pairwise(nx.shortest_path(together_graph, a, b))
            steps = ", and ".join(f"{by_id[one]} with {by_id[other]}" for one, other in chain)
            cause = f"{by_id[a]} and {by_id[b]} must be apart, but other pairs join {steps}."
            found.append(InputError(cause, _ADVICE))
    return found or [
        error
        for cluster in nx.connected_components(together_graph)
        if (error := _separation_error(instance, cluster))
    ]


def _separation_error(instance: Instance, cluster: set[str]) -> InputError | None:
    """Report units that must be together but can only be joined through a forbidden one."""
    kept_apart = {
        other
        for a, b, together in instance.pairs
        for member, other in ((a, b), (b, a))
        if not together and member in cluster
    }
    if not kept_apart:
        return None
    representative, region = merged(instance).representative, instance.largest(cluster).region
    forbidden = {representative[unit] for unit in kept_apart}
    allowed = {
        unit.id for unit in instance.regions[region] if representative[unit.id] not in forbidden
    }
    if any(cluster.issubset(piece) for piece in instance.pieces(allowed)):
        return None
    return InputError(
        f"{instance.name_units(cluster)} must be together, but no connected district joins them "
        f"and keeps apart from {instance.name_units(kept_apart)}.",
        _ADVICE,
    )


def _together_graph(instance: Instance) -> nx.Graph[str]:
    import networkx as nx

    return nx.Graph([(a, b) for a, b, together in instance.binding_pairs if together])
