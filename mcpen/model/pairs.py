"""Units that must share a district, or must not: the paper's matrix r, beyond regions."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from mcpen.errors import InputError
from mcpen.model.instance import Instance, Pair

if TYPE_CHECKING:
    import networkx as nx

_ADVICE = "Drop or change one of these pairs."


class Merged(NamedTuple):
    instance: Instance
    """With one unit for each set that stays together, and no borders."""
    head: dict[str, str]
    """For each unit, the one that stands for it there."""


def merged(instance: Instance) -> Merged:
    """The instance as Phase I sees it."""
    if not any(pair.together for pair in instance.pairs):
        return Merged(instance, {unit.id: unit.id for unit in instance.units})
    return _merged(instance)


@lru_cache(maxsize=1)
def _merged(instance: Instance) -> Merged:
    import networkx as nx

    head = {unit.id: unit.id for unit in instance.units}
    for cluster in nx.connected_components(_bonds(instance)):
        head |= dict.fromkeys(cluster, instance.largest(cluster).id)
    people: Counter[str] = Counter()
    for unit in instance.units:
        people[head[unit.id]] += unit.population
    units = (replace(u, population=people[u.id]) for u in instance.units if u.id in people)
    apart = {tuple(sorted((head[a], head[b]))) for a, b, together in instance.pairs if not together}
    pairs = tuple(Pair(a, b, False) for a, b in sorted(apart))
    return Merged(Instance(instance.name, tuple(units), (), pairs=pairs), head)


def contradictions(instance: Instance) -> list[InputError]:
    """Pairs that no plan can honour, whatever its number of districts."""
    import networkx as nx

    bonds, by_id, found = _bonds(instance), instance.by_id, []
    for a, b, together in instance.pairs:
        if together and by_id[a].region != by_id[b].region:
            found.append(
                InputError(
                    f"{by_id[a]} and {by_id[b]} must be together, but one is in {by_id[a].region} "
                    f"and the other in {by_id[b].region}.",
                    "Drop the pair, or let districts cross regions with --no-regions.",
                )
            )
        elif not together and a in bonds and b in bonds and nx.has_path(bonds, a, b):
            chain = pairwise(nx.shortest_path(bonds, a, b))
            steps = ", and ".join(f"{by_id[one]} with {by_id[other]}" for one, other in chain)
            cause = f"{by_id[a]} and {by_id[b]} must be apart, but other pairs join {steps}."
            found.append(InputError(cause, _ADVICE))
    return found or [
        error
        for cluster in nx.connected_components(bonds)
        if (error := _walled_off(instance, cluster))
    ]


def _walled_off(instance: Instance, cluster: set[str]) -> InputError | None:
    """Whether every way between units that must be together leads through one that must not."""
    foes = {
        other
        for a, b, together in instance.pairs
        for own, other in ((a, b), (b, a))
        if not together and own in cluster
    }
    if not foes:
        return None
    head, region = merged(instance).head, instance.largest(cluster).region
    barred = {head[foe] for foe in foes}
    open_to_it = {unit.id for unit in instance.regions[region] if head[unit.id] not in barred}
    if any(cluster.issubset(piece) for piece in instance.pieces(open_to_it)):
        return None
    return InputError(
        f"{instance.name_units(cluster)} must be together, but no connected district joins them "
        f"and keeps apart from {instance.name_units(foes)}.",
        _ADVICE,
    )


def _bonds(instance: Instance) -> nx.Graph[str]:
    import networkx as nx

    return nx.Graph([(a, b) for a, b, together in instance.pairs if together])
