"""The shortlist, what is settled, and the picks beside today's plan."""

from mcpen import Study
from mcpen.tui.widgets.map_view import MapView

QUERY = "min D where MAL < 99 top 9"


def on_maps(analyst):
    return [view.painted.plan for view in analyst.app.screen.query(MapView) if view.display]


async def test_a_shortlist_is_shown_beside_today_and_picked_from(launch, town):
    with Study(town.path) as study:
        expected, today = study.shortlist(QUERY), study.plan("current")
    async with launch(town.path, size=(160, 48)) as analyst:
        await analyst.ask(QUERY)
        await analyst.press("l")
        assert on_maps(analyst) == [today, *expected.plans]
        assert all(f"{moved:,}" in analyst.text for moved in expected.between[0][1:])
        await analyst.press("p", "enter", "right", "c", "p", "enter", "escape")
        assert {pick.plan.plan_id: pick.query for pick in town.picks()} == {
            expected.plans[0].plan_id: QUERY,
            expected.plans[1].plan_id: "where MAL < 99",
        }
        await analyst.press("minus")
        assert len(on_maps(analyst)) == 1 + 4
        await analyst.press("enter")
        assert len(analyst.app.browser.table.listing) == 4 and analyst.app.browser.table.cursor == 1
        await analyst.press("escape", "P")
        assert on_maps(analyst) == [today, *(pick.plan for pick in town.picks())]


async def test_what_is_settled_has_the_librarys_figures(launch, town):
    with Study(town.path) as study:
        found, elsewhere = study.settled(region="R0"), study.plan("max D", region="R1")
    async with launch(town.path, region="R0") as analyst:
        await analyst.press("u")
        assert "no random sample" in " ".join(analyst.text.split())
        assert analyst.app.screen.query_one(MapView).settledness() == {
            unit["unit_id"]: unit["settled"] for unit in found["units"]
        }
        while "least settled" not in analyst.text:
            await analyst.press("N")
        await analyst.press("enter")
        assert "In one district with" in analyst.text
        await analyst.press("escape")
        assert "least settled" in analyst.text
        await analyst.press("escape")
        await analyst.ask(elsewhere.fingerprint[:12])
        assert analyst.plan == elsewhere
