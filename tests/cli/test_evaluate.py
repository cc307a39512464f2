import csv
import io
import json
import shutil
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.support.resources import resource
from tests.conftest import solve_into

ROWS = {0: 1, 1: 1, 2: 2, 3: 3, 4: 4, 5: 5}


def write_plan(town, district, seats=None):
    units = town.instance(town.run()).units
    rows = [(u.id, district(u), *([seats[district(u)]] if seats else [])) for u in units]
    Path("plan.csv").write_text("".join(",".join(map(str, r)) + "\n" for r in rows if r[1]))


def by_row(unit):
    return ROWS[int(unit.id[:3])]


def evaluate(mcpen, *flags, file="plan.csv", status=0):
    (found,) = json.loads(mcpen("evaluate", file, "--format", "json", *flags, status=status).stdout)
    return found


@pytest.mark.parametrize("region", [[], ["--region", "R1"]])
@pytest.mark.parametrize("kind", ["csv", "assignment"])
def test_an_export_gets_the_figures_that_it_was_stored_with(mcpen, town, kind, region):
    (stored,) = json.loads(mcpen("query", "min MAL", *region, "--format", "json").stdout)
    mcpen("export", stored["plan_id"], "--as", kind, "-o", "plan.csv")
    found = evaluate(mcpen)
    shared = stored.keys() & found.keys() - {"plan_id"}
    assert {key: found[key] for key in shared} == {key: stored[key] for key in shared}
    assert (found["breaches"], found["dominated_by"]) == ([], 0)


@pytest.mark.parametrize(
    ("district", "seats", "breach"),
    [
        (lambda u: u.id != "005003" and by_row(u), None, "No district holds Cell 005003"),
        (lambda u: 5 if u.id == "003000" else by_row(u), None, "District 5 is in 2 pieces"),
        (lambda u: 3 if u.id == "002000" else by_row(u), None, "District 3 lies in 2 regions"),
        (by_row, {1: 5, 2: 2, 3: 2, 4: 2, 5: 2}, "District 1 has 5 seats; the rules say at most 4"),
        (lambda u: min(4, by_row(u)), None, "It has 4 districts"),
        (lambda u: u.region == "R0" and 1, None, "but 1 district of at most 4 seats"),
    ],
)
def test_each_breach_is_named_and_exits_1(mcpen, town, district, seats, breach):
    write_plan(town, district, seats)
    assert breach in mcpen("evaluate", "plan.csv", status=1).stdout
    assert breach in evaluate(mcpen, status=1)["breaches"][0]


def test_dominance_is_counted_as_by_looking_at_every_plan(mcpen, town):
    write_plan(town, lambda u: u.region == "R0" and 1 + (u.id[3:] == "000"))
    found = evaluate(mcpen)
    mine = [c.sign * found[c.column] for c in PAPER_CRITERIA]
    stored = [
        [c.sign * plan.scores[c.column] for c in PAPER_CRITERIA]
        for plan in town.plans(
            "kind = 'archive' AND region = 'R0' AND (districts, seats) = (?, ?)",
            town.leading_allocation(town.run())["R0"],
        )
    ]
    beating = [v for v in stored if v != mine and all(a <= b for a, b in zip(v, mine, strict=True))]
    assert found["dominated_by"] == len(beating) > 0


def test_a_saved_plan_works_like_any_reference(mcpen, town):
    write_plan(town, lambda u: u.id != "005003" and by_row(u))
    saved = evaluate(mcpen, "--save", "bill 12", status=1)
    (shown,) = json.loads(mcpen("show", "BILL 12", "--format", "json").stdout)
    assert (shown["plan_id"], shown["mal"], shown["kind"]) == (
        saved["plan_id"],
        saved["mal"],
        "reference",
    )
    assert shown["breaches"] == saved["breaches"]
    mcpen("compare", "min MAL", "bill 12")
    mcpen("verify")
    mcpen("pick", "min MAL", "--name", "best")
    for name in ("Bill 12", "best", "12", "min MAL", "phase1", "current"):
        assert "name" in mcpen("evaluate", "plan.csv", "--save", name, status=2).stderr


def test_csv_and_the_library_agree(mcpen, town):
    write_plan(town, by_row)
    (row,) = csv.DictReader(io.StringIO(mcpen("evaluate", "plan.csv", "--format", "csv").stdout))
    with Study(town.path) as study:
        assert float(row["d"]) == study.evaluate("plan.csv")["d"]


def test_chile_s_plan_on_a_later_roll_and_later_regions(mcpen, tmp_path):
    flags = {"population": "roll_2024", "region_column": "region_2018", "only": "Aysén"}
    solve_into(tmp_path / "mcpen.db", **flags)
    found = evaluate(mcpen, file=resource("data") / "chile-2017/current-plan.csv", status=1)
    assert found["breaches"] == ["District 19 lies in 2 regions: Bío-Bío, Ñuble."]


def test_a_plan_named_by_its_year_is_not_taken_for_an_id(mcpen, town_folder, tmp_path):
    folder = shutil.copytree(town_folder, tmp_path / "town")
    shutil.copy(folder / "current-plan.csv", folder / "22-plan.csv")
    (folder / "current-plan.csv").rename(folder / "Current-Plan.csv")
    assert "Current plan" in mcpen("solve", folder).stdout
    assert "'plan_22'" in mcpen("show", "plan_22").stdout


def test_a_plan_outside_the_run_s_bounds_is_told_so(mcpen, town, town_folder):
    solve_into(town.path, town_folder, require="deviation <= 3 and D <= current")
    write_plan(town, by_row)
    assert "In R1, it has deviation" in " ".join(evaluate(mcpen)["unmet_bounds"])
    assert "outside the run's --require" in mcpen("evaluate", "plan.csv").stdout


@pytest.mark.parametrize("header", ["comuna,circunscripcion\n", "GEOID,CD113\n"])
def test_two_columns_need_no_known_headings(mcpen, town, header):
    write_plan(town, by_row)
    expected = evaluate(mcpen)
    Path("plan.csv").write_text(header + Path("plan.csv").read_text().replace(",1\n", ",01\n", 1))
    assert evaluate(mcpen) == expected
