"""A country: its units, regions and borders."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from mcpen.errors import InputError
from mcpen.model.digests import digest_of, plain_number, unit_rows
from mcpen.support.text import listed, matches, suggestion

if TYPE_CHECKING:
    import networkx as nx

ONLY_REGION = "all"
"""The name of the one region of an instance that has no regions."""

Border = tuple[str, str]
Numberings = Mapping[str, Mapping[str, str]]
"""For each heading, such as WARD or OBJECTID, the id of the unit that has each number."""


@dataclass(frozen=True)
class Unit:
    """The smallest piece of a district, such as a commune."""

    id: str
    name: str
    region: str
    population: int
    x: float | None
    """The centroid, in metres. None for every unit of a graph that has no coordinates."""
    y: float | None
    area: float | None = None
    """Square metres, where the unit has an outline."""
    outline: str | None = field(default=None, repr=False)
    """A GeoJSON Polygon or MultiPolygon in longitude and latitude, as JSON text."""
    perimeter: float | None = None
    """Metres, where the lengths of the instance's borders are known too."""
    subdivision: str | None = None
    """Its province or the like, for `splits`."""
    minority: int | None = None
    """The members of a group, out of `minority_base` people."""
    minority_base: int | None = None
    baseline: str | None = None
    """Its district in the plan that `moved` is measured from."""
    whole_area: str | None = None
    """Its area that no plan may split, by column and value: `county Kerry`."""
    kept_district: str | None = None
    """Its district in today's plan, if every plan must keep that with its `kept_seats`."""
    kept_seats: int | None = None

    @property
    def point(self) -> tuple[float, float]:
        """The centroid; the origin if there is none, so that no distance tells plans apart."""
        return (0.0, 0.0) if self.x is None or self.y is None else (self.x, self.y)

    @property
    def size_order(self) -> tuple[int, str]:
        """A key that sorts the most populous unit first, and equal ones by id."""
        return -self.population, self.id

    def __str__(self) -> str:
        return self.id if self.name == self.id else f"{self.name} ({self.id})"


class Pair(NamedTuple):
    """Two units that must share a district, or must not."""

    a: str
    b: str
    together: bool


class KeptDistrict(NamedTuple):
    """A district of today's plan that every plan must have as it is."""

    units: frozenset[str]
    seats: int
    region: str


@dataclass(frozen=True)
class Instance:
    """Units and the borders between them. Regions keep the order of their first units."""

    name: str
    units: tuple[Unit, ...] = field(repr=False)
    borders: Sequence[Border] = field(repr=False)
    """Each border once, as sorted pairs of unit ids, in sorted order."""
    lengths: Mapping[Border, float] = field(default_factory=dict, repr=False, hash=False)
    """In metres. A border that is not here, such as a sea link, has none."""
    links: frozenset[Border] = field(default=frozenset(), repr=False)
    """The borders that `--link-islands` added."""
    pairs: tuple[Pair, ...] = field(default=(), repr=False)
    """Each pair has its ids sorted, in sorted order."""
    numberings: Numberings = field(default_factory=dict, repr=False, compare=False)
    """The map's other numbers for its units, which other files may go by. No digest has them."""

    @classmethod
    def of(cls, name: str, units: Iterable[Unit], borders: Iterable[Border]) -> Instance:
        """Build an instance from borders in any order, listed once or both ways."""
        pairs = {(min(a, b), max(a, b)) for a, b in borders if a != b}
        return cls(name, tuple(units), tuple(sorted(pairs)))

    @cached_property
    def digest(self) -> str:
        """A hash of everything that a plan's figures depend on, and of the names and outlines."""
        lengths, links = self.lengths, self.links
        borders = [
            (*b, plain_number(lengths.get(b)) if lengths else None, b in links)
            for b in self.borders
        ]
        return digest_of([self.name, unit_rows(self.units), borders, self.pairs])

    @cached_property
    def map_digest(self) -> str:
        """A hash of the map and its people alone: units' regions, people, centroids and borders.

        Names, outlines, pairs, the baseline and the other optional columns do not count.
        """
        units = sorted(
            (u.id, u.region, u.population, plain_number(u.x), plain_number(u.y)) for u in self.units
        )
        return digest_of([units, list(self.borders)])

    @property
    def has_centroids(self) -> bool:
        return self.has_field("x")

    def has_field(self, name: str) -> bool:
        """Tell whether any unit has a value in this field."""
        if (key := (Unit, name)) not in self.derived:
            values = map(attrgetter(name), self.units)
            self.derived[key] = any(value is not None for value in values)
        return bool(self.derived[key])

    @cached_property
    def by_id(self) -> dict[str, Unit]:
        return {unit.id: unit for unit in self.units}

    @cached_property
    def population(self) -> int:
        return sum(unit.population for unit in self.units)

    @cached_property
    def regions(self) -> dict[str, list[Unit]]:
        """The units of each region."""
        regions: dict[str, list[Unit]] = {}
        for unit in self.units:
            regions.setdefault(unit.region, []).append(unit)
        return regions

    @cached_property
    def region_people(self) -> dict[str, int]:
        """The people of each region."""
        return {name: sum(u.population for u in units) for name, units in self.regions.items()}

    @cached_property
    def region_numbers(self) -> dict[str, int]:
        """Each region's place in the order of the regions, from 0."""
        return {region: at for at, region in enumerate(self.regions)}

    @cached_property
    def inner_borders(self) -> dict[str, list[Border]]:
        """The borders that lie inside each region."""
        if len(self.regions) == 1:
            return {region: list(self.borders) for region in self.regions}
        inner: dict[str, list[Border]] = {region: [] for region in self.regions}
        for a, b in self.borders:
            if self.by_id[a].region == self.by_id[b].region:
                inner[self.by_id[a].region].append((a, b))
        return inner

    @cached_property
    def neighbours(self) -> dict[str, list[str]]:
        """The units that each unit borders."""
        around: dict[str, list[str]] = {unit.id: [] for unit in self.units}
        for a, b in self.borders:
            around[a].append(b)
            around[b].append(a)
        return around

    @cached_property
    def derived(self) -> dict[object, Any]:
        """A cache for what follows from the instance alone. Each user brings its own keys."""
        return {}

    @cached_property
    def lengths_around(self) -> dict[str, list[tuple[str, float]]]:
        """Each unit's neighbours, with the lengths of their borders."""
        around: dict[str, list[tuple[str, float]]] = {}
        for (a, b), length in self.lengths.items():
            around.setdefault(a, []).append((b, length))
            around.setdefault(b, []).append((a, length))
        return around

    @cached_property
    def whole_areas(self) -> dict[str, frozenset[str]]:
        """The units of each area that no plan may split."""
        return _grouped((u.whole_area, u.id) for u in self.units if u.whole_area is not None)

    @cached_property
    def kept_districts(self) -> dict[str, KeptDistrict]:
        """The districts that every plan must keep, by their labels in today's plan."""
        kept = _grouped((u.kept_district, u.id) for u in self.units if u.kept_district is not None)
        largest = {label: self.largest(units) for label, units in kept.items()}
        return {
            label: KeptDistrict(kept[label], unit.kept_seats or 0, unit.region)
            for label, unit in largest.items()
        }

    @property
    def keeps_anything(self) -> bool:
        """Whether it has a kept district or an area that must stay whole."""
        return bool(self.kept_districts or self.whole_areas)

    def kept_seats(self, unit_ids: frozenset[str]) -> int:
        """Give the seats of the kept district that has just these units, or 0 if there is none."""
        label = self.by_id[next(iter(unit_ids))].kept_district if unit_ids else None
        kept = None if label is None else self.kept_districts[label]
        return kept.seats if kept and kept.units == unit_ids else 0

    @cached_property
    def zones(self) -> dict[str, list[list[str]]]:
        """The connected pieces that each region's kept districts leave of it."""
        return {
            region: self.pieces([unit.id for unit in units if unit.kept_district is None])
            for region, units in self.regions.items()
        }

    @cached_property
    def binding_pairs(self) -> tuple[Pair, ...]:
        """The `pairs`, with those that hold a connected plan to the kept districts and whole areas.

        The units of each are together, and the two sides of a kept district's edge are apart.
        """
        if not self.keeps_anything:
            return self.pairs
        groups = [*self.whole_areas.values(), *(d.units for d in self.kept_districts.values())]
        together = (Pair(a, b, True) for group in groups for a, b in self._spanning_tree(group))
        apart = (
            Pair(a, b, False)
            for a, b in self.borders
            if self.by_id[a].kept_district != self.by_id[b].kept_district
        )
        return tuple(sorted({*self.pairs, *together, *apart}))

    def _spanning_tree(self, unit_ids: frozenset[str]) -> Iterator[Border]:
        """Yield sorted pairs that connect these units: neighbours, as far as there are any."""
        unseen, first = set(unit_ids), min(unit_ids)
        for root, *_ in self.pieces(unit_ids):
            if root != first:
                yield first, root
            unseen.remove(root)
            for unit_id in (reached := [root]):
                for other in sorted(unseen.intersection(self.neighbours[unit_id])):
                    unseen.remove(other)
                    reached.append(other)
                    yield min(unit_id, other), max(unit_id, other)

    @cached_property
    def inner_pairs(self) -> dict[str, list[Pair]]:
        """The `binding_pairs` that lie inside each region."""
        inner: dict[str, list[Pair]] = {region: [] for region in self.regions}
        for pair in self.binding_pairs:
            if self.by_id[pair.a].region == self.by_id[pair.b].region:
                inner[self.by_id[pair.a].region].append(pair)
        return inner

    @cached_property
    def graph(self) -> nx.Graph[str]:
        import networkx as nx  # Slow to import, and most commands never walk the map.

        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(self.by_id)
        graph.add_edges_from(self.borders)
        return graph

    def pieces(self, unit_ids: Collection[str]) -> list[list[str]]:
        """Split these units into connected pieces, the one with the most units first."""
        neighbours, unseen, pieces = self.neighbours, set(unit_ids), []
        while unseen:
            piece = [unseen.pop()]
            for unit_id in piece:
                for other in neighbours[unit_id]:
                    if other in unseen:
                        unseen.remove(other)
                        piece.append(other)
            pieces.append(sorted(piece))
        return sorted(pieces, key=lambda piece: (-len(piece), piece))

    def regions_of(self, unit_ids: Iterable[str]) -> set[str]:
        """Collect the regions that these units lie in."""
        regions: set[str] = set()
        for unit_id in unit_ids:
            regions.add(self.by_id[unit_id].region)
            if len(regions) == len(self.regions):
                break
        return regions

    def people(self, unit_ids: Iterable[str]) -> int:
        return sum(self.by_id[unit_id].population for unit_id in unit_ids)

    def largest(self, unit_ids: Iterable[str]) -> Unit:
        return self.by_id[min(unit_ids, key=self._size_rank.__getitem__)]

    @cached_property
    def _size_rank(self) -> dict[str, int]:
        return {unit.id: rank for rank, unit in enumerate(largest_first(self.units))}

    def largest_first(self, unit_ids: Iterable[str]) -> list[Unit]:
        return largest_first(map(self.by_id.__getitem__, unit_ids))

    def name_units(self, unit_ids: Iterable[str]) -> str:
        """Name the first few of these units, for a message."""
        return listed([str(self.by_id[unit_id]) for unit_id in sorted(unit_ids)], most=5)


def _grouped(members: Iterable[tuple[str, str]]) -> dict[str, frozenset[str]]:
    """Collect the unit ids under each name, in the order of the names."""
    groups: dict[str, list[str]] = {}
    for name, unit_id in members:
        groups.setdefault(name, []).append(unit_id)
    return {name: frozenset(groups[name]) for name in sorted(groups)}


def largest_first(units: Iterable[Unit]) -> list[Unit]:
    """Sort units by `size_order`. Two stable sorts are quicker than one by tuples."""
    return sorted(sorted(units, key=attrgetter("id")), key=attrgetter("population"), reverse=True)


def find_region(name: str, regions: Collection[str]) -> str:
    """Find the region that a user means, whatever the letter case and accents."""
    found = matches(name, regions)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"'{name}' could be {' or '.join(found)}.", "Spell it as it is shown.")
    raise InputError(
        f"No region '{name}'{suggestion(name, regions)}",
        f"The regions are {listed(list(regions), most=30)}.",
    )
