"""Colouring districts so that neighbours differ, and colours stay put between plans."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import chain

from mcpen.model.instance import Instance
from mcpen.model.plan import Plan

PALETTE = ("#56B4E9", "#E69F00", "#009E73", "#F0E442", "#CC79A7", "#0072B2", "#D55E00", "#BBBBBB")
"""Okabe and Ito's colours for colour-blind readers, with grey for their black."""

_MAX_NEAR = 50
"""A district with more neighbours is scattered, and near to all."""

_Neighbours = dict[str, set[str]]
_PreviousColours = dict[str, Counter[int]]
"""For each district, how many of its units had each colour before."""


def colour_districts(
    instance: Instance, plan: Plan, like: Mapping[str, int] | None = None
) -> dict[str, int]:
    """Give each district an index into PALETTE.

    `like` is each unit's colour in the last plan shown.
    """
    like = like or {}
    districts = sorted(
        plan.districts, key=lambda d: instance.largest(d.units).size_order if d.units else (1, "")
    )
    previous = {d.label: Counter(like[u] for u in d.units if u in like) for d in districts}
    neighbours = _neighbours(instance, plan)
    strongest_first = sorted(previous, key=lambda label: -max(previous[label].values(), default=0))
    colours = _greedy_colouring(strongest_first, neighbours, previous)
    if any(colours[a] == colours[b] for a in neighbours for b in neighbours[a]):
        colours = _greedy_colouring(
            _smallest_last(strongest_first, neighbours), neighbours, previous, False
        )
    return {district.label: colours[district.label] for district in plan.districts}


def unit_colours(plan: Plan, colours: Mapping[str, int]) -> dict[str, int]:
    """Give each unit its district's colour, to pass as `like` for the next plan."""
    return {unit: colours[label] for unit, label in plan.assignment.items()}


def _neighbours(instance: Instance, plan: Plan) -> _Neighbours:
    """Build the district adjacency graph; a complete one if there are colours to spare."""
    labels = {district.label for district in plan.districts}
    if len(labels) <= len(PALETTE):
        return {label: labels - {label} for label in labels}
    neighbours: _Neighbours = {label: set() for label in labels}
    label_of = plan.assignment
    for label, units, _ in plan.districts:
        around = set(chain.from_iterable(map(instance.neighbours.__getitem__, units)))
        for other in {label_of.get(unit, label) for unit in around - units} - {label}:
            neighbours[label].add(other)
            neighbours[other].add(label)
    return neighbours


def _greedy_colouring(
    order: list[str],
    neighbours: _Neighbours,
    previous: _PreviousColours,
    keep_previous: bool = True,
) -> dict[str, int]:
    colours: dict[str, int] = {}
    uses: Counter[int] = Counter()

    def best(label: str) -> int:
        taken = Counter(colours[other] for other in neighbours[label] if other in colours)
        counts = previous[label]
        (favourite, most), (_, second), *_ = [*counts.most_common(2), (0, 0), (0, 0)]
        if most > second and not taken[favourite]:  # As for most districts, from plan to plan.
            return favourite
        # Districts that only nearly touch look like one, too, on a coarse map.
        beyond = (far for other in neighbours[label] for far in neighbours[other])
        near = Counter(map(colours.get, beyond if len(neighbours[label]) <= _MAX_NEAR else ()))
        return min(range(len(PALETTE)), key=lambda c: (taken[c], -counts[c], near[c], uses[c]))

    # A district that has lost its colour waits, so as not to take another's in turn.
    for must_keep in (keep_previous, False):
        for label in order:
            if label not in colours and (previous[label][colour := best(label)] or not must_keep):
                colours[label] = colour
                uses[colour] += 1
    return colours


def _smallest_last(labels: list[str], neighbours: _Neighbours) -> list[str]:
    """Order districts so that, on a planar map, none follows over five of its neighbours."""
    degrees = {label: len(neighbours[label]) for label in reversed(labels)}
    order = []
    while degrees:
        order.append(label := min(degrees, key=degrees.__getitem__))
        del degrees[label]
        for other in neighbours[label] & degrees.keys():
            degrees[other] -= 1
    return order[::-1]
