import csv
import json
from pathlib import Path

import pytest

from mcpen.formats.plans import read_proposal


def picks(mcpen):
    return {
        row["name"]: row["note"] for row in json.loads(mcpen("picks", "--format", "json").stdout)
    }


def test_star_rename_annotate_and_unstar(mcpen, town):
    mcpen("pick", "min D", "--name", "compact", "--note", "first")
    assert (
        "already picked as 'compact'" in mcpen("pick", "min D", "--name", "other", status=2).stderr
    )
    assert "already picked" in mcpen("pick", "max T", "--name", "COMPACT", status=2).stderr
    mcpen("pick", "compact", "--name", "Más compacto")
    assert picks(mcpen) == {"Más compacto": "first"}
    mcpen("pick", "mas compacto", "--note", "second")
    assert picks(mcpen) == {"Más compacto": "second"}
    assert "Más compacto" in mcpen("query", 'min MAL where D <= "mas compacto"').stdout
    mcpen("unpick", "mas compacto")
    assert picks(mcpen) == {}


def test_the_picks_of_an_unknown_run_are_refused_even_with_no_picks(mcpen, town):
    assert "has no run 7" in mcpen("picks", "--run", 7, status=2).stderr


@pytest.mark.parametrize(
    "name", ["42", "1.5km", "given", "MAL", "Current", "phase1", "min D", "", "a\x1bb"]
)
def test_names_that_would_be_misread_are_refused(mcpen, town, name):
    assert "cannot be named" in mcpen("pick", "min D", "--name", name, status=2).stderr


def test_the_export_reads_back_and_matches_the_views(mcpen, town):
    mcpen("export", "min MAL", "-o", "plan.csv")
    plan = min(town.national_plans(town.run()), key=lambda plan: plan.plan_id)
    rows = list(csv.DictReader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    view = town.rows(
        "SELECT unit_id, district, seats FROM v_assignments WHERE plan_id = ?", [plan.plan_id]
    )
    assert list(rows[0]) == ["id", "district", "seats", "name", "region", "population"]
    assert {(r["id"], int(r["district"]), int(r["seats"])) for r in rows} == set(map(tuple, view))
    assert {r["district"] for r in rows} == set("12345")
    proposal = read_proposal(Path("plan.csv"), town.instance(town.run()))
    assert proposal.units == {d.label: d.units for d in town.load_plan(plan).districts}


def test_text_stays_text_in_a_spreadsheet(mcpen, town):
    mcpen("export", "current", "-o", "plan.csv")
    content = Path("plan.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf") and "Ñuñoa".encode() in content
    assert b",'=1+1," in content and b"\x1b" not in content


def test_the_assignment_file_has_two_columns_and_no_mark(mcpen, town):
    mcpen("export", "current", "--as", "assignment", "-o", "plan.csv")
    assert Path("plan.csv").read_bytes().startswith(b"id,district\n000000,1\n")


def test_geojson(mcpen, chile_path, town):
    mcpen("export", "current", "--region", "magallanes", "-o", "plan.geojson", "--db", chile_path)
    features = json.loads(Path("plan.geojson").read_text(encoding="utf-8"))["features"]
    assert {feature["properties"]["district"] for feature in features} == {28}
    assert [f["properties"]["name"] for f in features if not f["geometry"]] == ["Antártica"]
    assert "needs outlines" in mcpen("export", "current", "-o", "town.geojson", status=2).stderr


def test_nothing_is_overwritten_without_force_and_a_database_never(mcpen, town):
    Path("plan.csv").write_text("mine")
    assert "--force" in mcpen("export", "current", "-o", "plan.csv", status=2).stderr
    assert Path("plan.csv").read_text() == "mine"
    mcpen("export", "current", "-o", "plan.csv", "--force")
    assert (
        "never overwritten"
        in mcpen("export", "current", "-o", "mcpen.db", "--force", status=2).stderr
    )
    assert "does not write .xlsx" in mcpen("export", "current", "-o", "plan.xlsx", status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["mcpen.db", "plan.csv"]


def test_all_picks_get_safe_distinct_files_and_a_summary(mcpen, town):
    names = ["../up", "a/b", "a b", "picks-summary", "=cmd"]
    for plan, name in zip(town.national_plans(town.run()), names, strict=False):
        mcpen("pick", plan.plan_id, "--name", name)
    mcpen("export", "--picks", "-o", "out")
    summary = list(
        csv.DictReader(Path("out/picks-summary.csv").read_text(encoding="utf-8-sig").splitlines())
    )
    assert [row["name"] for row in summary] == [*names[:-1], "'=cmd"]
    assert {path.name for path in Path("out").iterdir()} == {
        "picks-summary.csv",
        *(r["file"] for r in summary),
    }
    assert len({row["file"] for row in summary} - {"picks-summary.csv"}) == len(names)
