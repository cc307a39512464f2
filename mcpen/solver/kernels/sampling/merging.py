"""Merging neighbouring districts, and writing back the districts that replace them."""

from mcpen.solver.kernels.arrays import NONE, Labels
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.rng import randint
from mcpen.solver.kernels.sampling.buffers import Forest, Merger, SpaceArrays


@inlined
def _add_district(chain: Forest, merger: Merger, district: int) -> None:
    totals = merger.totals[0]
    if merger.groups[district] == NONE:
        merger.groups[district] = merger.districts[totals["districts"]] = district
        totals["districts"] += 1
        totals["seats"] += chain.seats[district]


@inlined
def choose_district(space: SpaceArrays, chain: Forest, merger: Merger) -> None:
    """Take one district alone: that of a random edge's first end."""
    merger.links[0] = randint(chain, len(space.tails))
    _add_district(chain, merger, chain.labels[space.tails[merger.links[0]]])


@inner
def choose_links(space: SpaceArrays, chain: Forest, merger: Merger, count: int) -> bool:
    """Draw `count` cut edges independently. Returns whether they join their districts as a tree."""
    for link in range(count):
        one = other = edge = 0
        while one == other:
            edge = randint(chain, len(space.heads))
            one, other = chain.labels[space.tails[edge]], chain.labels[space.heads[edge]]
        merger.links[link] = edge
        _add_district(chain, merger, one)
        _add_district(chain, merger, other)
        kept, joined = merger.groups[one], merger.groups[other]
        if kept == joined:
            return False
        for at in range(merger.totals[0]["districts"]):
            if merger.groups[merger.districts[at]] == joined:
                merger.groups[merger.districts[at]] = kept
    return bool(merger.totals[0]["districts"] == count + 1)


@inner
def gather(space: SpaceArrays, chain: Forest, merger: Merger, max_units: int) -> bool:
    """Build the graph of the merged districts. Returns False if it has over `max_units`."""
    merger.units[0] = space.tails[merger.links[0]]
    merger.nodes[merger.units[0]] = 0
    node, size, edges, people = 0, 1, 0, 0
    while node < size <= max_units:
        unit = merger.units[node]
        people += space.people[unit]
        for edge in range(space.starts[unit], space.starts[unit + 1]):
            other = space.heads[edge]
            if merger.groups[chain.labels[other]] != NONE:
                if merger.nodes[other] == NONE:
                    merger.nodes[other], merger.units[size] = size, other
                    size += 1
                merger.heads[edges] = merger.nodes[other]
                edges += 1
        node += 1
        merger.starts[node] = edges
    merger.totals[0]["units"], merger.totals[0]["people"] = size, people
    chain.counters[0]["work"] += size
    return size <= max_units


@inner
def apply_cuts(merger: Merger, proposal: Forest) -> None:
    """Cut the tree at the chosen cuts, and write the districts and their trees into `proposal`."""
    totals = merger.totals[0]
    for node in range(totals["units"]):
        proposal.labels[merger.units[node]] = NONE
    seats_left = totals["seats"]
    for at in range(1, totals["districts"]):
        cut, district = merger.cuts[at - 1], merger.districts[at]
        proposal.labels[merger.units[merger.order[cut["chosen_at"]]]] = district
        proposal.seats[district] = cut["chosen_seats"]
        seats_left -= cut["chosen_seats"]
    proposal.labels[merger.units[merger.order[0]]] = merger.districts[0]
    proposal.seats[merger.districts[0]] = seats_left
    for at in range(totals["units"]):
        node = merger.order[at]
        unit, parent = merger.units[node], merger.units[merger.parents[node]]
        proposal.parents[unit] = parent
        if proposal.labels[unit] == NONE:
            proposal.labels[unit] = proposal.labels[parent]


@inner
def cut_inside(merger: Merger, labels: Labels) -> int:
    """Count the edges of the merged graph that lie between two districts."""
    ends = 0
    for node in range(merger.totals[0]["units"]):
        district = labels[merger.units[node]]
        for edge in range(merger.starts[node], merger.starts[node + 1]):
            ends += labels[merger.units[merger.heads[edge]]] != district
    return ends // 2


@inner
def release(merger: Merger, source: Forest, target: Forest) -> None:
    """Copy the merged districts from one state to the other, and empty the merger."""
    totals = merger.totals[0]
    for node in range(totals["units"]):
        unit = merger.units[node]
        target.labels[unit], target.parents[unit] = source.labels[unit], source.parents[unit]
        merger.nodes[unit] = NONE
    for at in range(totals["districts"]):
        district = merger.districts[at]
        target.seats[district], merger.groups[district] = source.seats[district], NONE
    totals["districts"] = totals["units"] = totals["seats"] = 0
