import json
import re
import shlex
from pathlib import Path

import pytest

from mcpen import Study
from mcpen.model.criteria import CRITERIA
from mcpen.store import connection
from tests.instances import naive_front


def answer(path, text, region=None):
    with Study(path) as study:
        return study.query(text, region=region).plans[0]


async def footer(analyst):
    """Read the footer, which is filled a frame after the screen gets its size."""
    await analyst.until(lambda: analyst.lines[-1].strip())
    return analyst.lines[-1]


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_the_first_screen(launch, chile_path, size):
    async with launch(chile_path, size) as analyst:
        assert "lowest MAL 3.2818 · proven · today 9.9027" in analyst.lines[0]
        assert "current" in analyst.text and "3.2818 ✓" in analyst.text and "Arica" in analyst.text
        assert "? Help" in (keys := await footer(analyst)) and "q Quit" in keys


async def test_the_footer_the_help_and_the_palette_lead_from_a_question_to_a_brief(launch, town):
    steps = ["Ask", "Shortlist", "Compare", "Pick", "Brief"]
    async with launch(town.path) as analyst:
        assert (await footer(analyst)).split()[1:10:2] == steps
        for key in ("question_mark", "ctrl+p"):
            await analyst.press(key)
            await analyst.until(lambda: "5. " in analyst.text)
            assert re.findall(r"\b\d\. (?:\w  )?([A-Z]\w+)", analyst.text) == steps
            await analyst.press("escape")
        await analyst.burst("slash", *"where apart([/x]")
        assert analyst.app.focused.value == "where apart([/x]"


async def test_from_launch_to_an_exported_plan_without_typing_a_query(launch, town, mcpen):
    async with launch(town.path) as analyst:
        await analyst.press("a", "down", "enter", "e")
        plan = answer(town.path, "min MAL given MAL_j*")
        assert analyst.app.screen.query_one("#path").content.plain == str(
            Path.cwd() / f"plan_{plan.plan_id}.csv"
        )
        await analyst.press("enter")
    assert (
        Path(f"plan_{plan.plan_id}.csv").read_text("utf-8-sig")
        == mcpen("export", plan.plan_id, "-o", "-").stdout
    )


async def test_a_query_shows_its_answer_first_then_the_others_and_its_steps(launch, town):
    async with launch(town.path, region="R0") as analyst:
        total = len(analyst.app.browser.table.listing)
        await analyst.ask("max T where MAL < 0.5")
        listing = analyst.app.browser.table.listing
        assert analyst.plan == answer(town.path, "max T where MAL < 0.5", "R0")
        assert f"{total} stored → MAL < 0.5: {len(listing)}" in analyst.text
        reach = [listing[row].scores["t"] for row in range(len(listing))]
        assert 1 < len(reach) < total and reach == sorted(reach, reverse=True)


async def test_a_mistake_gets_a_caret_under_its_place(launch, town):
    async with launch(town.path) as analyst:
        await analyst.ask("min MLA")
        assert analyst.lines[2].index("^") == analyst.lines[1].index("MLA")
        assert "did you mean MAL?" in analyst.lines[3]


async def test_completion_and_history_which_outlives_the_program(launch, town):
    async with launch(town.path, region="R0") as analyst:
        await analyst.press(
            "slash", *"mi", "tab", "d", "tab", "w", "tab", *"tog", "tab", "n", "tab"
        )
        assert analyst.app.focused.value == "min D where together(Ñuñoa"
        await analyst.enter("min G")
    async with launch(town.path) as analyst:
        await analyst.press("slash", "up")
        assert analyst.app.focused.value == "min G"


async def test_sorting_keeps_the_current_plan_pinned(launch, town):
    async with launch(town.path, region="R0") as analyst:
        await analyst.press("3")
        assert analyst.plan == answer(town.path, "min D", "R0")
        await analyst.press("3")
        assert analyst.plan == answer(town.path, "max D", "R0")
        await analyst.press("6", "end")
        assert "cut_edges ↑" in analyst.lines[3] and "current" in analyst.lines[5]
        assert (
            analyst.plan.scores["cut_edges"]
            == answer(town.path, "max cut_edges", "R0").scores["cut_edges"]
        )


async def test_a_national_plan_leads_down_into_its_regions_and_back(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("down")
        national = analyst.plan
        await analyst.press("enter", "end", "enter")
        assert analyst.plan == town.parts(national)["R1"] and "R1:" in analyst.lines[1]
        await analyst.press("escape")
        assert analyst.plan == national


async def test_keys_step_along_the_front_and_the_map_follows(launch, town):
    async with launch(town.path, region="R0") as analyst:
        listing = analyst.app.browser.table.listing
        points = {
            (listing[row].scores["mal"], listing[row].scores["d"]) for row in range(len(listing))
        }
        await analyst.ask("min D given MAL*")
        await analyst.press("t")
        for point in sorted(naive_front(points)):
            assert (analyst.plan.scores["mal"], analyst.plan.scores["d"]) == point
            assert analyst.app.browser.map.painted.plan == analyst.plan
            await analyst.press("right_square_bracket")
        assert analyst.text.count("◉") == 2  # In the key, and on the plot.


async def test_the_plot_frames_the_plans_that_the_query_lists(launch, town):
    with Study(town.path) as study:
        every = study.query("where MAL >= 0", region="R0").plans
    limit = sorted(plan.scores["mal"] for plan in every)[len(every) // 3]
    passing = {(p.scores["mal"], -p.scores["t"]) for p in every if p.scores["mal"] <= limit}
    async with launch(town.path, region="R0") as analyst:
        await analyst.press("t")
        await analyst.ask(f"max T where MAL <= {limit!r}")
        plot = analyst.app.browser.plot
        front = plot.trade_off.points[plot.trade_off.front] * [1, -1]
        assert sorted(map(tuple, front)) == sorted(naive_front(passing))
        assert "T town span" in analyst.text and limit < plot.frame[1, 0] < 2.2 * limit
        await analyst.press("z")
        assert plot.frame[1, 0] > max(plan.scores["mal"] for plan in every) > 2.2 * limit


@pytest.mark.parametrize("region", [None, "R0"])
async def test_closest_shows_how_far_each_plan_is(launch, town, region):
    text = "closest to current by units"
    with Study(town.path) as study:
        found = study.query(f"{text} top 3", region=region)
    async with launch(town.path, (80, 40), region) as analyst:
        await analyst.ask(text)
        for plan, distance in zip(found.plans, found.distances, strict=True):
            (line,) = (line for line in analyst.lines if line[1:].startswith(f"  {plan.plan_id} "))
            assert line[:-1].split()[-1] == str(distance)


async def test_notes_that_do_not_fit_are_whole_under_a_key_with_a_command(launch, town, mcpen):
    async with launch(town.path, (80, 40), region="R0") as analyst:
        await analyst.ask("compromise where T > 0 and G >= 0")
        remarks = analyst.app.browser.table.listing.remarks
        assert "More: press i." in " ".join(analyst.text.split())
        await analyst.press("i", "y")
        shown = " ".join(" ".join(line[2:-2] for line in analyst.lines).split())
        assert all(remark in shown for remark in remarks) and "how spread out" in shown
        printed = mcpen(*shlex.split(analyst.app.clipboard)[1:], "--format", "json").stdout
        assert json.loads(printed)[0]["plan_id"] == analyst.plan.plan_id


async def test_the_map_names_the_unit_under_the_pointer_and_zooms(launch, chile_path):
    async with launch(chile_path, region="Metropolitana") as analyst:
        await analyst.press("m", "z")
        before, caption = analyst.text, analyst.lines[-2]
        assert ": district " in caption and "people" in caption
        await analyst.press("plus")
        assert analyst.text != before and analyst.lines[-2] == caption


async def test_compare_with_today_and_with_a_marked_plan(launch, town):
    async with launch(town.path) as analyst:
        first = analyst.plan
        with Study(town.path) as study:
            moved = study.compare(first).moved_population
        await analyst.press("c")
        assert f"{moved:,}" in analyst.text and "current" in analyst.lines[0]
        await analyst.press("escape", "space", "down", "c")
        assert (
            f"Plan {first.plan_id}" in analyst.lines[0]
            and f"Plan {analyst.plan.plan_id}" in analyst.lines[0]
        )


async def test_compare_lists_the_runs_own_criteria_first(launch, mcpen, town_folder):
    mcpen("solve", town_folder, "--criteria", "deviation,cut_edges", "--db", "own.db")
    async with launch(Path("own.db")) as analyst:
        await analyst.press("c")
        assert analyst.text.index("deviation") < analyst.text.index("MAL")


async def test_export_asks_before_overwriting(launch, town):
    async with launch(town.path) as analyst:
        Path("mine.csv").write_text("mine")
        await analyst.press("e", "down")
        assert "only if its ids are those of their own units" in analyst.text
        await analyst.enter("mine.csv")
        assert "Overwrite" in analyst.text
        await analyst.press("n")
        assert Path("mine.csv").read_text() == "mine"
        await analyst.press("enter", "y", "y")
        assert Path("mine.csv").read_text() == analyst.app.clipboard
        assert analyst.app.clipboard.startswith("id,district\n")


async def test_awkward_names_stay_text_and_a_resize_is_survived(launch, town):
    async with launch(town.path, (160, 48), region="R0") as analyst:
        await analyst.press("slash", *"where apart([")
        await analyst.enter("where apart([/x], [/y])")
        assert "No unit '[/y]'" in analyst.text
        await analyst.press("escape", "t", "c")
        assert "[/x]" in analyst.text and "bell\\x1b" in analyst.text
        for size in ((30, 8), (200, 60), (80, 24)):
            await analyst.pilot.resize_terminal(*size)
            await analyst.settle()
            assert "\x1b" not in analyst.text and len(analyst.lines) == size[1]


async def test_help_explains_every_criterion(launch, town):
    async with launch(town.path, (100, 70)) as analyst:
        await analyst.press("question_mark")
        top = analyst.text
        await analyst.press("end")
        assert all(criterion.meaning[:40] in top + analyst.text for criterion in CRITERIA)


async def test_a_read_only_database_can_be_asked_and_exported(launch, town, monkeypatch):
    monkeypatch.setattr(
        "mcpen.store.session.connect", lambda path, wait: connection.connect(path, "ro")
    )
    async with launch(town.path) as analyst:
        await analyst.ask("max D top 3")
        assert analyst.text.count("new answer") >= 2
        await analyst.press("3", "3", "t", "c", "escape", "e")
        await analyst.enter("wide.csv")
        await analyst.press("p", "enter")
        assert "writable" in analyst.text and Path("wide.csv").exists()


async def test_keys_that_come_in_a_burst_mean_what_they_would_one_by_one(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("a", "down")
        await analyst.burst("enter", "enter")
        assert analyst.app.screen is analyst.app.browser
        await analyst.press("slash")
        analyst.app.focused.value = "max D"
        await analyst.pilot.press("enter", "e")
        await analyst.settle()
        assert f"Export plan {answer(town.path, 'max D').plan_id}" in analyst.text


async def test_sorting_after_another_screen(launch, chile_path):
    async with launch(chile_path, region="Metropolitana") as analyst:
        await analyst.ask("min D")
        await analyst.press("end", "c", "escape", "5")
        assert analyst.plan.scores["t"] == answer(chile_path, "max T", "Metropolitana").scores["t"]


async def test_a_marked_plan_is_not_compared_with_itself_once_named(launch, town):
    async with launch(town.path) as analyst:
        await analyst.press("space", "p", "enter", "c")
        assert "current" in analyst.lines[0]


async def test_a_region_is_chosen_by_typing_and_plotted_without_colour(
    launch, chile_path, monkeypatch
):
    monkeypatch.setenv("NO_COLOR", "1")
    async with launch(chile_path) as analyst:
        await analyst.press("r", *"maga", "enter")
        assert analyst.plan.region == "Magallanes"
        await analyst.press("r", *"bio", "enter", "t")
        assert analyst.plan.region == "Bío-Bío" and "■ today" in analyst.text
