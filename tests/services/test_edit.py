"""Redrawing by hand, against the inspector and brute force."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcpen.analysis.verify import verify
from mcpen.model.criteria import CRITERIA
from mcpen.model.editing import MoveEvaluator, RefusedMoveError
from mcpen.model.scoring import Scorer
from mcpen.model.validation import PlanValidator
from mcpen.query.finding import find_plan
from mcpen.services.edit import Edit
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import legal_plans, paired_cases, plan_of, rich_cases


def every_move(instance, rules, plan):
    """Each unit and other district, with the plan that results if that is legal."""
    for unit in instance.units:
        for label, units, _ in plan.districts:
            groups = [d.units - {unit.id} for d in plan.districts if d.label != label]
            after = all(groups) and plan_of(
                instance, rules, [*groups, units | {unit.id}], plan.seats
            )
            legal = (
                unit.id not in units
                and after
                and not PlanValidator(instance, rules).breaches(after)
            )
            yield unit, label, after if legal else None


@settings(max_examples=40)
@given(paired_cases(units=(3, 7)) | rich_cases(units=(3, 7)), st.data())
def test_a_move_is_refused_exactly_when_it_breaks_a_rule(case, data):
    instance, rules = case
    if not (plans := legal_plans(instance, rules, "R0", rules.total)):
        return
    plan, redrawer = (
        data.draw(st.sampled_from(plans)),
        MoveEvaluator(Scorer(instance, rules.seats), rules),
    )
    for unit, target, after in every_move(instance, rules, plan):
        if after:
            assert redrawer.moved(plan, unit, target).fingerprint == after.fingerprint
        else:
            with pytest.raises(RefusedMoveError, match="cannot move"):
                redrawer.moved(plan, unit, target)


@settings(max_examples=40)
@given(rich_cases(units=(4, 7)), st.sampled_from(CRITERIA), st.data())
def test_the_best_moves_are_those_that_trying_all_gives(case, criterion, data):
    instance, rules = case
    plan, scorer = (
        data.draw(st.sampled_from(legal_plans(*case, "R0", rules.total))),
        Scorer(instance, rules.seats),
    )

    def cost(own):
        return criterion.sign * scorer.score(own)[criterion.column]

    costs = sorted(cost(after) for _, _, after in every_move(instance, rules, plan) if after)
    best = MoveEvaluator(scorer, rules).improvements(plan, criterion, 3, lambda: True)
    assert [criterion.sign * o.value for o in best] == [c for c in costs if c < cost(plan)][:3]


def improve(edit, times=2):
    for _ in range(times):
        option = next(o for c in edit.run.scored for o in edit.improvements(c))
        edit.move(option.unit, option.target)


@pytest.mark.parametrize("name", ["max T", "current", "phase1"])
@pytest.mark.parametrize("region", [None, "R1"])
def test_saving_adds_a_sound_plan_and_changes_none(town, name, region):
    parent = find_plan(town, name, None, region)
    before = town.plans("1"), town.layouts("1")
    for _ in range(2):  # The second is an edit of an edit.
        edit = Edit(town, parent)
        improve(edit, times=1)
        saved = edit.save(edit.state)
        assert (saved.kind, saved.parent_id, saved.region) == ("edited", parent.plan_id, region)
        assert (saved.scores, saved.fingerprint) == (edit.state.scores, edit.state.plan.fingerprint)
        parent = saved
    assert (town.plans("kind <> 'edited'"), town.layouts("kind <> 'edited'")) == before
    assert list(verify(town, town.runs())) == []


def test_a_new_move_drops_what_could_be_redone(town):
    edit = Edit(town, find_plan(town, "max T", None, None))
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
    edit = Edit(town, find_plan(town, "max T", None, "R1"))
    improve(edit)
    saved = edit.save(edit.state)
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
