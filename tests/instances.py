"""Small maps, and brute force over them with the plain model alone."""

import csv
import math
import random
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
from hypothesis import strategies as st

from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.plan import District, Plan
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer
from mcpen.model.seats import apportion


def random_map(seed, sizes, most_people=1000):
    """Make a map with a connected region of each size. Few people make ties likely."""
    rng, units, borders = random.Random(seed), [], []
    for region, size in enumerate(sizes):
        ids = [f"{region}-{index:03}" for index in range(size)]
        for index, unit in enumerate(ids):
            people = rng.randint(0 if index else 1, most_people)
            x, y = rng.uniform(3e5, 4e5), rng.uniform(6e6, 6.1e6)
            units.append(Unit(unit, f"Town {unit}", f"R{region}", people, x, y))
        borders += [(ids[index], rng.choice(ids[:index])) for index in range(1, size)]
        borders += [(rng.choice(ids), rng.choice(ids)) for _ in range(rng.randint(0, size))]
    rng.shuffle(units)
    return Instance.of(f"random-{seed}", units, borders)


def grid(rows, columns, seed=0, regions=1):
    """Make a grid of units, whose regions are bands of rows."""
    rng = random.Random(seed)
    name = "{0[0]:03}{0[1]:03}".format
    graph = nx.grid_2d_graph(rows, columns)
    units = [
        Unit(
            name(cell),
            f"Cell {name(cell)}",
            f"R{cell[0] * regions // rows}",
            rng.randint(100, 5000),
            1000.0 * cell[1] + rng.randint(0, 400),
            1000.0 * cell[0] + rng.randint(0, 400),
        )
        for cell in graph
    ]
    return Instance.of("grid", units, [(name(a), name(b)) for a, b in graph.edges])


@st.composite
def cases(draw, regions=(1, 1), units=(2, 8), most_districts=4):
    """Draw an instance, and rules that some plan can meet."""
    sizes = draw(st.lists(st.integers(*units), min_size=regions[0], max_size=regions[1]))
    instance = random_map(
        draw(st.integers(0, 10**6)), sizes, draw(st.sampled_from([3, 60, 10**6, 10**8]))
    )
    districts = draw(st.integers(min(len(sizes) + 1, sum(sizes)), min(sum(sizes), most_districts)))
    fewest = draw(st.integers(1, 3))
    most = fewest + draw(st.integers(0, 4))
    seats = draw(st.integers(districts * fewest, districts * most))
    return instance, Rules(districts, seats, fewest, most)


@st.composite
def rich_cases(draw, **limits):
    """Draw a case with the data for every criterion."""
    instance, rules = draw(cases(**limits))
    return enriched(instance, draw(st.integers(0, 999))), rules


def enriched(instance, seed):
    rng = random.Random(seed)
    lengths = {border: rng.uniform(1, 900) for border in instance.borders if rng.random() < 0.9}
    units, labels = [], rng.randint(1, 6)
    for unit in instance.units:
        shared = sum(length for border, length in lengths.items() if unit.id in border)
        base = rng.randint(0, 6)
        units.append(
            replace(
                unit,
                area=rng.uniform(1, 1e5),
                perimeter=shared + rng.uniform(1, 900),
                subdivision=rng.choice("abc"),
                minority=rng.randint(0, base),
                minority_base=base,
                baseline=str(rng.randrange(labels)) if not units or rng.random() < 0.9 else None,
            )
        )
    return replace(instance, units=tuple(units), lengths=lengths)


@st.composite
def paired_cases(draw, **limits):
    """Draw a case with a few pairs inside regions, which no plan may be able to honour."""
    instance, rules = draw(cases(**limits))
    options = [
        pair
        for members in instance.regions.values()
        for pair in combinations(sorted(u.id for u in members), 2)
    ]
    chosen = draw(st.dictionaries(st.sampled_from(options), st.booleans(), min_size=1, max_size=4))
    return replace(
        instance, pairs=tuple(Pair(*ids, rule) for ids, rule in sorted(chosen.items()))
    ), rules


def honours(instance, groups):
    """Tell whether groups honour the pairs, the whole areas and the units of kept districts."""
    group = {unit: at for at, members in enumerate(groups) for unit in members}
    units = [unit for unit in instance.units if unit.id in group]
    for a, b in combinations(units if instance.keeps_anything else (), 2):
        is_together = group[a.id] == group[b.id]
        if a.whole_area and a.whole_area == b.whole_area and not is_together:
            return False
        if (a.kept_seats or b.kept_seats) and is_together != (a.kept_district == b.kept_district):
            return False
    return all(
        (group[a] == group[b]) == together for a, b, together in instance.pairs if a in group
    )


def keeps_seats(instance, groups, seats):
    return all(
        instance.by_id[min(group)].kept_seats in (None, given)
        for group, given in zip(groups, seats, strict=True)
    )


def keeping(instance, current, districts=(), areas=()):
    """Mark districts of a plan as kept, and subdivisions as whole. Also give the flags for that."""
    kept = {
        u: (d.label, d.seats) for d in current.districts if d.label in districts for u in d.units
    }
    units = tuple(
        replace(
            unit,
            whole_area=f"province {unit.subdivision}" if unit.subdivision in areas else None,
            kept_district=kept.get(unit.id, (None, None))[0],
            kept_seats=kept.get(unit.id, (None, None))[1],
        )
        for unit in instance.units
    )
    flags = {
        "keep_district": list(districts) or None,
        "keep_whole": f"province={','.join(areas)}" if areas else None,
    }
    return replace(instance, units=units), flags


def write_counties(folder):
    """Save a 4 by 6 grid. Today's plan has a district of 3 seats in each two columns.

    Its counties are squares of four cells, but for `Far`, which is two opposite corners of `West`.
    """
    instance, labels = grid(4, 6), ["West", "Mid, North", "Éast"]
    rows = [(unit.id, labels[int(unit.id[3:]) // 2], 3) for unit in instance.units]
    rules = "districts = 4\nseats = 9\nmax_seats = 4\n"
    write_folder(folder, instance, rules, {"current": rows})
    header, *lines = (folder / "units.csv").read_text().splitlines()
    counties = [
        "Far" if u.id in ("000000", "003001") else f"C{int(u.id[:3]) // 2}{int(u.id[3:]) // 2}"
        for u in instance.units
    ]
    cells = (f"{line},{county}" for line, county in zip(lines, counties, strict=True))
    (folder / "units.csv").write_text("\n".join([f"{header},county", *cells]))
    return folder


def random_keeping(rng, instance, current, count):
    """Keep so many districts of a legal plan, and whole a new subdivision inside one of its own."""
    members = sorted(rng.choice(current.districts).units)
    area = rng.sample(members, min(len(members), rng.randint(2, 3)))
    units = (replace(u, subdivision="w") if u.id in area else u for u in instance.units)
    labels = rng.sample([district.label for district in current.districts], count)
    areas = ["w"] if not count or rng.random() < 0.5 else []
    return keeping(replace(instance, units=tuple(units)), current, labels, areas)


def partitions(items, count):
    """Yield every way to put the items into so many groups."""
    if count == 1:
        yield [frozenset(items)]
        return
    first, *rest = items
    for size in range(len(rest) - count + 2):
        for others in combinations(rest, size):
            for groups in partitions([item for item in rest if item not in others], count - 1):
                yield [frozenset([first, *others]), *groups]


def plan_of(instance, rules, groups, seats):
    groups = sorted(groups, key=lambda group: instance.largest_first(group)[0].size_order)
    nation = Scorer(instance, rules.seats).nation
    given = apportion([instance.people(group) for group in groups], seats, nation, rules)
    return Plan(
        tuple(District(str(n), *d) for n, d in enumerate(zip(groups, given, strict=True), 1))
    )


def legal_plans(instance, rules, region, quota):
    ids = [unit.id for unit in instance.regions[region]]
    return [
        plan_of(instance, rules, groups, quota.seats)
        for groups in partitions(ids, quota.districts)
        if honours(instance, groups)
        and all(nx.is_connected(instance.graph.subgraph(group)) for group in groups)
    ]


def lowest_total_gap(instance, rules, region, districts, seats):
    """Try every grouping, connected or not, and every way to hand out the seats."""
    ids = [unit.id for unit in instance.regions[region]]
    options = range(rules.min_seats, rules.max_seats + 1)
    seatings = [s for s in product(options, repeat=districts) if sum(s) == seats]
    totals = {
        tuple(sorted(map(instance.people, groups)))
        for groups in partitions(ids, districts)
        if honours(instance, groups)
    }
    return min(
        (
            sum(
                abs(p * rules.seats - s * instance.population)
                for p, s in zip(people, seating, strict=True)
            )
            for people in totals
            for seating in seatings
        ),
        default=math.inf,
    )


def naive_front(vectors):
    distinct = set(map(tuple, vectors))
    return {
        v
        for v in distinct
        if not any(
            w != v and all(map(float.__le__, map(float, w), map(float, v))) for w in distinct
        )
    }


def with_split_column(instance):
    """Add the other data without which `write_folder` leaves out the subdivisions."""
    full = enriched(instance, 0)
    units = zip(full.units, instance.units, strict=True)
    return replace(full, units=tuple(replace(a, subdivision=b.subdivision) for a, b in units))


def write_folder(folder, instance, toml="", plans=None):
    """Save an instance as users would. `plans` maps names to rows of id, district and seats."""
    folder.mkdir(parents=True, exist_ok=True)
    units = [(u.id, u.name, u.region, u.population, u.x, u.y) for u in instance.units]
    tables = {
        "units.csv": [("id", "name", "region", "population", "x", "y"), *units],
        "adjacency.csv": [("a", "b"), *instance.borders],
    }
    if instance.lengths:
        more = [
            (u.subdivision, u.area, u.perimeter, u.minority, u.minority_base)
            for u in instance.units
        ]
        more.insert(0, ("province", "area_m2", "perimeter_m", "group", "base"))
        tables["units.csv"] = list(map(tuple.__add__, tables["units.csv"], more))
        lengths = ((*border, instance.lengths.get(border)) for border in instance.borders)
        tables["adjacency.csv"] = [("a", "b", "length_m"), *lengths]
        toml = f'minority = "group/base"\n{toml}'
    for name, rows in (plans or {}).items():
        tables[f"{name}-plan.csv"] = [("id", "district", "seats")[: len(rows[0])], *rows]
    if instance.pairs:
        rules = ((a, b, "together" if together else "apart") for a, b, together in instance.pairs)
        tables["pairs.csv"], toml = [("a", "b", "rule"), *rules], f'pairs = "pairs.csv"\n{toml}'
    for name, rows in tables.items():
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    (folder / "instance.toml").write_text(toml)
    return folder


def inversions(people, seats):
    """Count the pairs of regions in which the one with more people has fewer seats."""
    regions = list(zip(people, seats, strict=True))
    return sum(p > q and s < t for p, s in regions for q, t in regions)
