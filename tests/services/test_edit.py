"""Redrawing by hand, through the service and the command."""

import json

import pytest

from mcpen.services.common.lookup import find_plan
from mcpen.services.editor import PlanEditor
from mcpen.store.database import Database
from tests.conftest import solve_into


def unedited(database):
    plans = [plan for plan in database.run_plans(database.run()) if plan.kind != "edited"]
    return plans, database.load_plans(plan.plan_id for plan in plans)


def improve(edit, times=2):
    for _ in range(times):
        option = next(o for c in edit.run.scored for o in edit.improvements(c))
        edit.move(option.unit, option.target)


@pytest.mark.parametrize("name", ["max T", "current", "phase1"])
@pytest.mark.parametrize("region", [None, "R1"])
def test_saving_adds_a_sound_plan_and_changes_none(mcpen, town, name, region):
    parent = find_plan(town, name, None, region)
    before = unedited(town)
    for _ in range(2):  # The second is an edit of an edit.
        edit = PlanEditor(town, parent)
        improve(edit, times=1)
        saved = edit.save(edit.state).plan
        assert (saved.kind, saved.parent_id, saved.region) == ("edited", parent.plan_id, region)
        assert (saved.scores, saved.fingerprint) == (edit.state.scores, edit.state.plan.fingerprint)
        parent = saved
    assert unedited(town) == before
    mcpen("verify")


def test_a_new_move_drops_what_could_be_redone(town):
    edit = PlanEditor(town, find_plan(town, "max T", None, None))
    first = edit.state
    improve(edit)
    last = edit.state
    assert (edit.undo(), edit.undo(), edit.undo(), edit.state) == (True, True, False, first)
    assert (edit.redo(), edit.redo(), edit.redo(), edit.state) == (True, True, False, last)
    edit.undo()
    improve(edit, times=1)
    assert not edit.redo()


def test_the_command_moves_refuses_and_saves(mcpen, town):
    def edit(*flags):
        return json.loads(mcpen("edit", "current", *flags, "--format", "json").stdout)

    best = edit("--improve", "D")["improvements"][0]
    result = edit("--move", f"{best['unit_id']}={best['target']}", "--save")
    assert result["plan"]["d"] == best["value"] < result["parent"]["d"]
    mcpen("pick", result["plan"]["plan_id"], "--name", "mine")
    assert "edited from plan" in mcpen("show", "mine").stdout
    assert "1 unit" in mcpen("compare", "mine").stdout
    for move, reason in {
        "002000=3": "lies in R0",
        "004001=5": "would cut",
        "000000=2": "border",
    }.items():
        assert reason in mcpen("edit", "current", "--move", move, status=1).stderr
    assert "neither a district" in mcpen("edit", "current", "--move", "000000=9", status=2).stderr
    assert "Moved" in mcpen("edit", "current", "--move", "002000=001000").stderr


def test_an_edited_region_can_be_built_into_a_nation(mcpen, town):
    edit = PlanEditor(town, find_plan(town, "max T", None, "R1"))
    improve(edit)
    saved = edit.save(edit.state).plan
    nation = find_plan(town, f"min MAL where includes({saved.plan_id})", None, None)
    assert town.parts(nation)["R1"].fingerprint == saved.fingerprint
    mcpen("verify")


def test_a_breach_of_a_reference_plan_can_be_mended(mcpen, tmp_path):
    solve_into(tmp_path / "mcpen.db", region_column="region_2018", only="Aysén")
    assert (
        "cross the edge"
        in mcpen("edit", "current", "--region", "Ñuble", "--improve", "D", status=2).stderr
    )
    strays = "Cabrero=21", "Yumbel=21"
    mended = mcpen("edit", "current", "--save", *(word for m in strays for word in ("--move", m)))
    plan_id = mended.stderr.split("Saved as plan ")[1].split(".")[0]
    assert "lies in 2 regions" in mcpen("show", "current", "--no-map").stdout
    assert "breaks" not in mcpen("show", plan_id, "--no-map").stdout
    mcpen("edit", "binominal", "--move", "Cerrillos=13121", "--save")
    with Database(tmp_path / "mcpen.db") as database:
        assert [plan.seats for plan in database.edits(database.run(), None)] == [120, 155]
    mcpen("verify")


def test_a_command_that_fails_saves_nothing(mcpen, town):
    flags = "--move", "002000=001000", "--save", "--improve", "minority"
    assert "minority" in mcpen("edit", "current", *flags, status=2).stderr
    assert not town.edits(town.run(), None)
