import json

from mcpen.render.values import format_compact
from mcpen.services.common.lookup import find_plan
from mcpen.tui.screens.editor import EditorScreen
from tests.conftest import solve_into
from tests.instances import write_counties


async def find(analyst, name):
    await analyst.press("f", *name, "enter")


async def click(analyst, unit_id):
    view = analyst.app.screen.map
    column, row = view.cell_of(unit_id)
    await analyst.pilot.click(view, (column + 1, row + 1))  # Inside the border.
    await analyst.settle()


async def test_edit_undo_save_and_export_then_evaluate(launch, town, mcpen):
    async with launch(town.path, size=(160, 48)) as analyst:
        await analyst.ask("max T")
        parent = analyst.plan
        await analyst.press("d", "b", "enter", "enter")
        editor = analyst.app.screen.editor
        first = editor.state
        assert first.scores["mal"] < parent.scores["mal"] and "1 unit moved" in analyst.text
        await analyst.press("b", "d", "enter", "enter")
        assert editor.state.scores["d"] < first.scores["d"]
        await analyst.press("u", "u", "r")
        shown = analyst.text
        assert "dominate" in shown and "Past votes" in shown
        await analyst.burst("s", "s")
        assert (analyst.plan.kind, analyst.plan.parent_id) == ("edited", parent.plan_id)
        await analyst.press("p", "enter", "c")
        assert "Past votes" in analyst.text
        await analyst.press("escape", "e")
        await analyst.enter("edited.csv")
    (found,) = json.loads(mcpen("evaluate", "edited.csv", "--format", "json").stdout)
    for criterion in town.run().scored:
        assert found[criterion.column] == first.scores[criterion.column]
        assert format_compact(criterion, found[criterion.column]) in shown
    assert len(town.edits(town.run(), None)) == len(town.picks()) == 1
    assert town.plan(parent.plan_id) == parent


async def test_the_mouse_lifts_and_drops_and_a_refusal_says_why(launch, town):
    async with launch(town.path, size=(160, 48)) as analyst:
        await analyst.press("up", "d")
        editor = analyst.app.screen.editor
        await click(analyst, "004001")
        await click(analyst, "005001")
        assert (
            "cannot move to district 5: that would cut" in analyst.text and not editor.moved_units
        )
        await click(analyst, "004000")
        await click(analyst, "005002")
        assert editor.state.plan.assignment["004000"] == "5"


async def test_the_keyboard_alone_on_a_small_screen(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("up", "d", "s")
        assert "Nothing differs" in analyst.text
        await find(analyst, "nun")
        assert "borders on no other district" in analyst.text
        await analyst.press("f", "z", "enter")
        assert "Nothing starts with z" in analyst.text
        await analyst.press("escape")
        await analyst.burst("f", *"cell 004000", "enter")
        assert "Move Cell 004000" in analyst.text
        await analyst.press("enter")
        assert "1 unit moved" in analyst.text
        await analyst.press("ctrl+q", "n", "escape", "n")
        assert isinstance(analyst.app.screen, EditorScreen)
        await analyst.press("escape", "y")
        assert analyst.app.screen is analyst.app.browser
    assert not town.edits(town.run(), None)


async def test_seats_by_list_under_each_rule_and_view(launch, town, mcpen):
    rows = json.loads(mcpen("simulate", "max T", "--rule", "hare", "--format", "json").stdout)
    async with launch(town.path) as analyst:
        await analyst.ask("max T")
        await analyst.press("v", "r", "r")
        for words in ("Seats by list, Hare", "Seats by district", "Majority", "random sample"):
            assert words in " ".join(analyst.text.split())
            await analyst.press("n")
        await analyst.press("escape")
        assert all(f"{row['list']} {row['seats']}" in analyst.text for row in rows)


async def test_other_plans_can_be_reached(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("o", "p", "enter")
        assert analyst.plan == find_plan(town, "phase1", None, None)


async def test_a_whole_area_moves_as_one_if_the_analyst_agrees(launch, tmp_path):
    path, folder = tmp_path / "mcpen.db", write_counties(tmp_path / "counties")
    solve_into(path, folder, districts=3, keep_district="West", keep_whole="county", effort=0.01)
    async with launch(path, size=(160, 48)) as analyst:
        await analyst.press("up", "d")
        editor = analyst.app.screen.editor
        await click(analyst, "000003")
        await click(analyst, "000004")
        assert "Move all" in analyst.text and not editor.moved_units
        await analyst.press("y")
        assert editor.moved_units == editor.instance.whole_areas["county C01"]
