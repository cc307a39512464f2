import pytest

from mcpen.errors import InputError
from mcpen.formats.sources.instance import Columns, read_instance
from tests.formats.wards import CODES, EDGES, IDS, NAMES, write_folder

NEAR = [[b if a == n else a for a, b in EDGES if n in (a, b)] for n in range(6)]


def lines(rows, gap=","):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def layouts(ids):
    """Write the wards' borders in each layout."""
    pairs = [(ids[a], ids[b]) for a, b in EDGES]
    both = sorted([*pairs, *(pair[::-1] for pair in pairs)])
    near = {ids[n]: [ids[m] for m in NEAR[n]] for n in range(6)}
    grid = [[int(m in NEAR[n]) for m in range(6)] for n in range(6)]
    labelled = [[unit, *row] for unit, row in zip(ids, grid, strict=True)]
    gal = [row for unit, others in near.items() for row in ([unit, len(others)], others)]
    return {
        "no header": lines(pairs),
        "other headings": lines([("Gemeinde", "Nachbar"), *pairs], ";"),
        "pandas": lines(
            [("", "focal", "neighbor", "weight"), *((n, *p, 1.0) for n, p in enumerate(both))]
        ),
        "pandas, unnamed": lines([("", 0, 1), *((n, *p) for n, p in enumerate(pairs))]),
        "R": lines([('""', "i", "j"), *((n, *p) for n, p in enumerate(pairs, 1))]),
        "ArcGIS": lines(
            [
                ("OBJECTID", "src_W", "nbr_W", "LENGTH", "NODE_COUNT"),
                *((n, *p, 1500.5, 0) for n, p in enumerate(both, 1)),
            ]
        ),
        "edge list": lines(((*pair, "{}") for pair in pairs), " "),
        "GWT": lines([(0, 6, "wards", "code"), *((*pair, 1) for pair in both)], " "),
        "all pairs": lines(
            [("a", "b", "touches"), *((a, b, b in near[a]) for a in ids for b in ids)]
        ),
        "lists": lines([unit, *others] for unit, others in near.items()),
        "lists, one way": lines(
            [unit, *(o for o in others if o > unit)] for unit, others in near.items()
        ),
        "lists, counted": lines(([u, len(others), *others] for u, others in near.items()), " "),
        "lists, padded": lines(
            [("id", "n1", "n2", "n3"), *([u, *o, "NA"][:4] for u, o in near.items())]
        ),
        "lists, colon": lines(([f"{u}:", *others] for u, others in near.items()), " "),
        "lists in a cell": lines(
            [("id", "neighbours"), *((u, ";".join(o)) for u, o in near.items())]
        ),
        "lists from Python": lines(
            [("id", "count", "near"), *((u, len(o), f'"{o}"') for u, o in near.items())]
        ),
        "lists under a,b": lines([("a", "b"), *((u, " ".join(o)) for u, o in near.items())]),
        "matrix": lines([["", *ids], *labelled]),
        "matrix, shuffled": lines([["id", *ids], *labelled[::-1]], "\t"),
        "matrix from R": lines([['""', *(f"V{n}" for n in range(1, 7))], *labelled]),
        "matrix, no side": lines([ids, *grid]),
        "matrix, bare": lines(grid, " "),
        "matrix, sparse": lines(
            [["", *ids], *([u, *(c * 9.5 or "" for c in row)] for u, *row in labelled)]
        ),
        "GAL": lines([(0, 6, "wards", "code"), *gal], " "),
        "GAL, old": lines([[6], *gal], " "),
    }


@pytest.mark.parametrize("ids", [IDS, CODES, NAMES, list("123456"), list("012345")], ids="".join)
@pytest.mark.parametrize("layout", layouts(IDS))
def test_every_layout_gives_the_same_borders(tmp_path, layout, ids):
    (write_folder(tmp_path, ids) / "adjacency.csv").write_text(layouts(ids)[layout])
    borders = read_instance(tmp_path, Columns()).instance.borders
    assert sorted(borders) == [(ids[a], ids[b]) for a, b in EDGES]


def test_an_id_as_r_writes_it(tmp_path):
    borders = write_folder(tmp_path, ["100000", *IDS[1:]]) / "adjacency.csv"
    borders.write_text(borders.read_text().replace("100000", "1e+05"))
    assert ("100000", "102") in read_instance(tmp_path, Columns()).instance.borders


def test_ids_with_letters_are_no_second_header(tmp_path):
    write_folder(tmp_path, ["2A", "2B", *IDS[2:]])
    assert len(read_instance(tmp_path, Columns()).instance.borders) == 7


def test_a_gal_file_may_keep_its_suffix(tmp_path):
    (write_folder(tmp_path) / "adjacency.csv").unlink()
    (tmp_path / "adjacency.gal").write_text(layouts(IDS)["GAL"])
    assert len(read_instance(tmp_path, Columns()).instance.borders) == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (layouts(IDS)["lists"].replace("103,105", "103,199"), "row 2: b '199' is unknown"),
        ("src,nbr\n,102\n" + layouts(IDS)["no header"], "row 2: a is missing"),
        ("199,102\n" + layouts(IDS)["no header"], "row 1: a '199' is unknown"),
        (layouts(IDS)["no header"] + "101,199\n", "row 8: b '199' is unknown"),
        (
            lines([["", *IDS], *([a, *(abs(int(a) - int(b)) for b in IDS)] for a in IDS)]),
            "distances",
        ),
        ("left,right\n7,8\n", "no row that names two units"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    (write_folder(tmp_path) / "adjacency.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_instance(tmp_path, Columns())


def test_borders_listed_both_ways_are_not_every_pair(tmp_path):
    edges = [*EDGES, (0, 4)]  # Twice 8 is more than the 15 pairs of six units.
    rows = [(IDS[a], IDS[b], n % 2) for n, edge in enumerate(edges) for a, b in (edge, edge[::-1])]
    (write_folder(tmp_path) / "adjacency.csv").write_text(lines([("a", "b", "road"), *rows]))
    assert len(read_instance(tmp_path, Columns()).instance.borders) == 8
