"""The tutorials work as they are written, and end with sound plans."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import pyogrio
import pytest
import shapely

from tests.docs.test_docs import ROOT, blocks, follow


@pytest.mark.slow
def test_from_a_run_to_a_brief(mcpen, chile_path):
    shutil.copy(chile_path, "mcpen.db")
    follow(mcpen, "".join(blocks("tutorial.md", "sh")).splitlines())
    (plan,) = json.loads(mcpen("show", "proposal", "--format", "json").stdout)
    assert plan["fingerprint"] in Path("proposal.html").read_text(encoding="utf-8")


def test_from_a_shapefile_to_a_plan(mcpen, tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    printed = ""
    for line in "".join(blocks("own-map.md", "sh")).splitlines():
        match shlex.split(line, comments=True):
            case ["echo", text, ">>", name]:
                with Path(name).open("a") as file:
                    print(text, file=file)
            case [program, *arguments]:
                assert program == "mcpen"
                printed += mcpen(*arguments, status=int(line.endswith("# exits 1"))).output
    for line in "".join(blocks("own-map.md", "text")).splitlines():
        assert line in printed

    rows = list(csv.DictReader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    census = dict(row.split(";") for row in Path("census.csv").read_text().splitlines()[3:])
    people = {f"{code:0>3}": int(count.replace(".", "")) for code, count in census.items()}
    _, _, wkb, (codes, *_) = pyogrio.raw.read("parishes.shp")
    shapes = dict(zip(codes, shapely.from_wkb(wkb), strict=True))
    assert sorted(row["id"] for row in rows) == sorted(people)
    sizes = [sum(people[r["id"]] for r in rows if r["district"] == district) for district in "1234"]
    assert (max(sizes) - min(sizes)) / (sum(sizes) / 4) <= 0.1
    for district in "1234":
        ids = {row["id"] for row in rows if row["district"] == district}
        assert shapely.union_all([shapes[i] for i in ids - {"021"}]).geom_type == "Polygon"
        assert ("021" in ids) == ("016" in ids)


def test_redrawing_an_existing_map(mcpen, tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    follow(mcpen, "".join(blocks("redrawing.md", "sh")).splitlines())

    def districts(name):
        rows = list(csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines()))
        return {
            r["district"]: {s["id"] for s in rows if s["district"] == r["district"]} for r in rows
        }

    assert districts("today.csv")["South"] in districts("plan.csv").values()


def test_a_deviation_within_ten_percent_can_have_a_range_beyond_it(mcpen, tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    for line in [
        "import parishes.shp --join census.csv --population Residents -o arbora",
        "solve arbora --link-islands --districts 4 --criteria deviation,cut_edges --effort 0.1",
    ]:
        mcpen(*line.split())

    def most_compact(criterion):
        shown = mcpen("show", f"min cut_edges where {criterion} <= 10", "--format", "json")
        (plan,) = json.loads(shown.stdout)
        sizes = [district["population"] for district in plan["district_rows"]]
        by_hand = 100 * (max(sizes) - min(sizes)) / (sum(sizes) / 4)
        assert round(plan["deviation_range"], 9) == round(by_hand, 9)
        return by_hand

    assert round(most_compact("deviation"), 2) == 13.13
    assert most_compact("deviation_range") <= 10
