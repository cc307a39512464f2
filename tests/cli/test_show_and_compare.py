import json
import shutil

import pytest

from tests.instances import grid, write_folder
from tests.query.oracle import moved


def compare(mcpen, *arguments):
    return json.loads(mcpen("compare", *arguments, "--format", "json").stdout)


def test_show_gives_what_the_views_do(mcpen, town):
    (plan,) = json.loads(mcpen("show", "max T", "--format", "json").stdout)
    view = town.rows(
        "SELECT * FROM v_districts WHERE plan_id = ? ORDER BY district", [plan["plan_id"]]
    )
    assert plan["district_rows"] == [
        {name: row[name] for name in plan["district_rows"][0]} for row in view
    ]


def test_show_lists_breaches_and_draws_a_map(mcpen, chile_path):
    shown = mcpen("show", "binominal", "--db", chile_path).stdout
    assert "breaks the run's rules" in shown
    assert len(shown) > len(mcpen("show", "binominal", "--no-map", "--db", chile_path).stdout) + 500


def test_names_stay_text_in_the_terminal(mcpen, town):
    shown = mcpen("sql", "SELECT unit FROM v_assignments").stdout
    assert "[/x]" in shown and "bell\\x1b[31m" in shown and "\x1b" not in shown


def test_compare_with_the_current_plan(mcpen, chile_path):
    result = compare(mcpen, "min D", "--region", "Maule:2/9", "--db", chile_path)
    d = next(row for row in result["criteria"] if row["criterion"] == "d")
    assert (round(d["plan"]), round(d["other"]), d["verdict"]) == (1_329_396, 1_356_420, "better")
    assert result["regions"] == [
        {"region": "Maule", "districts": 2, "other_districts": 2, "seats": 9, "other_seats": 11}
    ]
    assert "G grows" in mcpen("compare", "min MAL", "--db", chile_path).stdout


def test_the_people_who_move_are_the_fewest_under_any_matching(mcpen, town):
    instance, current = (
        town.instance(town.run()),
        town.load_plan(town.references(town.run())["current"]),
    )
    for plan in town.national_plans(town.run())[:6]:
        fewest = moved(instance, town.load_plan(plan), current, lambda unit: unit.population)
        assert compare(mcpen, plan.plan_id)["moved_population"] == fewest


def test_a_plan_equals_itself(mcpen, town):
    result = compare(mcpen, "current", "current")
    assert ({row["verdict"] for row in result["criteria"]}, result["moves"]) == ({"same"}, [])


def test_plans_of_two_runs_are_scored_on_one_named_population(mcpen, town, town_folder, tmp_path):
    folder = shutil.copytree(town_folder, tmp_path / "later")
    mcpen("solve", folder, "--population", "x", "--no-regions", "--effort", 0.02)
    first, second = (town.references(run)["current"] for run in town.runs())
    result = compare(mcpen, first.plan_id, second.plan_id)
    assert {row["verdict"] for row in result["criteria"]} == {"same"}
    assert "run 1's population" in result["notes"][0]
    assert (
        compare(mcpen, first.plan_id, second.plan_id, "--run", 2)["criteria"][0]["plan"]
        == second.scores["mal"]
        != first.scores["mal"]
    )


def test_plans_on_different_units_are_refused(mcpen, town, tmp_path):
    mcpen("solve", write_folder(tmp_path / "other", grid(2, 2)), "--districts", 2)
    assert "different units" in mcpen("compare", "min MAL", 1, status=2).stderr


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("curent", "did you mean current?"),
        ("9" * 30, "has no plan"),
        ("where MAL > 0", "one is needed"),
    ],
)
def test_a_plan_that_is_not_one(mcpen, town, plan, message):
    assert message in mcpen("show", plan, status=2).stderr
