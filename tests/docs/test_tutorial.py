"""The tutorial works as it is written, and ends with a sound plan."""

import csv
import shlex
import shutil
from pathlib import Path

import pyogrio
import shapely

from tests.docs.test_docs import ROOT, blocks


def test_the_tutorial(mcpen, tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    printed = ""
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        match shlex.split(line, comments=True):
            case ["echo", text, ">>", name]:
                with Path(name).open("a") as file:
                    print(text, file=file)
            case [program, *arguments]:
                assert program == "mcpen"
                printed += mcpen(*arguments, status=int(line.endswith("# exits 1"))).output
    for line in "".join(blocks("tutorial.md", "text")).splitlines():
        assert line in printed

    rows = list(csv.DictReader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    census = dict(row.split(";") for row in Path("census.csv").read_text().splitlines()[3:])
    people = {f"{code:0>3}": int(count.replace(".", "")) for code, count in census.items()}
    _, _, wkb, (codes, *_) = pyogrio.raw.read("parishes.shp")
    shapes = dict(zip(codes, shapely.from_wkb(wkb), strict=True))
    assert sorted(row["id"] for row in rows) == sorted(people)
    for district in "1234":
        ids = {row["id"] for row in rows if row["district"] == district}
        assert abs(4 * sum(map(people.get, ids)) / sum(people.values()) - 1) <= 0.1
        assert shapely.union_all([shapes[i] for i in ids - {"021"}]).geom_type == "Polygon"
        assert ("021" in ids) == ("016" in ids)
