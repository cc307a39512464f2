"""Whatever a table holds, a reader gives a result or an InputError. `--fuzz N` tries longer."""

import io
import random
import zipfile
from contextlib import suppress

import openpyxl
import pytest

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.pairs import read_pairs
from mcpen.formats.sources.instance import Columns, read_draft, read_instance
from mcpen.formats.votes import read_votes
from tests.formats.sources.test_border_layouts import layouts
from tests.formats.test_lists import CAST, PARTIES, ROLL, SPOILT, TURNOUT, VALID
from tests.formats.wards import IDS, NAMES, PEOPLE, table, write_folder, write_map

CELLS = [
    *("", "0", "1", "-1", "-", "NA", "1e999", "1e-999", "1.234", "1,5", "0.5", "9" * 30, "²", "٣"),
    *("Total", "SUM", "id", "a", "b", "101", "Alder", "OBJECTID", "population", "party", "votes"),
    *("POP", "=SUM(A1:A2)", "[101, 102]", '"', "\x1b[2J", "Łęgi", "together", "E_20_Dem", "%"),
]
BYTES = [b",", b";", b" ", b"\t", b'"', b"\n", b"\r", b"\0", b"sep=", b"\xff\xfe", b"\x81", b"\xe9"]
VOTES = {"id": IDS, "name": NAMES, "A": ROLL, "B": CAST, "C": VALID, "D": SPOILT, "E": TURNOUT}
LONG = [f"{IDS[n]},{name},{cells[n]}\n" for n in range(6) for name, cells in PARTIES.items()]
SAMPLES = {
    "units.csv": [table({"id": IDS, "name": NAMES, "population": PEOPLE, "x": IDS, "y": PEOPLE})],
    "adjacency.csv": [*layouts(IDS).values(), "a,b,length_m\n101,102,5\n"],
    "votes.csv": [table(VOTES | PARTIES), "".join(["id,party,votes\n", *LONG])],
    "pairs.csv": ["a,b,rule\n101,102,together\nElm,Fir,apart\n", "x,y,z\n101,106,apart\n"],
    "people.csv": [table({"FID": range(6), "code": IDS, "name": NAMES, "population": PEOPLE})],
}


def damaged_rows(rng, text):
    """Replace, repeat or remove some cells, rows and columns."""
    rows = [line.split(",") for line in text.splitlines()]
    for _ in range(rng.randint(1, 4)):
        row, cell, at = rng.randrange(len(rows)), rng.choice(CELLS), rng.randrange(6)
        match rng.randrange(7):
            case 0:
                rows.insert(rng.randrange(len(rows)), list(rows[row]))
            case 1:
                rows = rows[:row] or rows[:1]
            case 2:
                rows = [cells[:at] + cells[at + 1 :] for cells in rows]
            case 3:
                rows[1:] = [[*cells[:at], cell, *cells[at + 1 :]] for cells in rows[1:]]
            case 4:
                rows[0][at : at + 1] = [cell]
            case _:
                rows[row][at : at + rng.randrange(2)] = [cell]
    return rows


def damaged_bytes(rng, content):
    start = rng.randrange(len(content) + 1)
    noise = rng.choice([rng.randbytes(rng.randrange(9)), b"".join(rng.choices(BYTES, k=2))])
    return content[:start] + noise + content[start + rng.randrange(6) :]


def workbook(rng, rows):
    """Save rows as a workbook with a merged range, and perhaps damage one of its parts."""
    book, saved, damaged = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for cells in rows:
        book.active.append([cell.replace("\x1b", "") for cell in cells])
    book.active.merge_cells(rng.choice(["A1:A2", "B2:C4", "H3:H90"]))
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(damaged, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, damaged_bytes(rng, part) if rng.random() < 0.05 else part)
    return damaged.getvalue()


@pytest.mark.parametrize("name", SAMPLES)
def test_fuzzed_tables(tmp_path, request, name):
    instance = read_instance(write_folder(tmp_path), Columns()).instance
    path, layer = tmp_path / name, write_map(tmp_path / "map.json", FID=range(6), code=IDS, n=NAMES)
    for seed in range(2 * request.config.getoption("--fuzz")):
        rng = random.Random(seed)
        rows = damaged_rows(rng, rng.choice(SAMPLES[name]))
        content = "\n".join(map(",".join, rows)).encode()
        if seed % 3 == 0:
            content = workbook(rng, rows) if seed % 12 == 0 else damaged_bytes(rng, content)
        path.write_bytes(content)
        with suppress(InputError), Diagnostics() as diagnostics:
            if name == "votes.csv":
                read_votes(path, instance, [], rng.choice([None, None, "Red,Blue"]))
            elif name == "pairs.csv":
                read_pairs(path, instance)
            elif name == "people.csv":
                read_draft(layer, Columns(), diagnostics, path)
            else:
                read_instance(tmp_path, Columns())
