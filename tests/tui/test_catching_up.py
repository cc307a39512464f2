"""What a run's save leaves alone on the main screen."""

from unittest.mock import patch

from mcpen import NoAnswerError


async def test_a_save_leaves_the_typing_the_focus_and_the_way_back(launch, town):
    async with launch(town.path) as analyst:
        browser, run = analyst.app.browser, town.run(1)
        browser.visit(town.parts(town.national_plans(run)[0])["R0"])
        await analyst.settle()
        await analyst.press("slash", "m", "i", "n")
        browser.catch_up(run)
        await analyst.settle()
        assert (browser.bar.value, browser.focused) == ("min", browser.bar)
        await analyst.press("escape")
        with patch("mcpen.services.browse.relist", side_effect=NoAnswerError("None now.", "")):
            browser.catch_up(run)
            await analyst.settle()
        assert browser.focused is browser.table and "None now." in analyst.text
        await analyst.press("escape")
        assert browser.scope.region is None
