"""Keys that come in a burst, and Escape while work goes on."""

import asyncio
import threading

import pytest
from textual.widgets import Static

from mcpen.services import browse
from mcpen.tui import keyboard
from mcpen.tui.background import in_background, notify
from mcpen.tui.screens import compare
from mcpen.tui.screens.page import Page


async def test_letters_do_not_overtake_the_keys_before_them(launch, town):
    async with launch(town.path) as analyst:
        await analyst.burst("slash", *"max G", "backspace", "D", "enter", "t")
        browser = analyst.app.browser
        assert browser.table.listing.text == "max D" and browser.has_class("plotting")
        await analyst.burst("p", *"ahead", "enter", "t")
        assert "★ ahead" in analyst.text and not browser.has_class("plotting")


async def test_work_that_ends_while_its_screen_closes_is_dropped(launch, town):
    gate, outcomes = threading.Event(), []

    class SlowToClose(Static):
        async def on_unmount(self):
            gate.set()
            await asyncio.wait([page.work], timeout=5)

    class Busy(Page):
        def compose(self):
            yield SlowToClose()

    async with launch(town.path) as analyst:
        await analyst.app.push_screen(page := Busy())
        worker = in_background(page, "work", gate.wait, outcomes.append)
        page.work = asyncio.ensure_future(worker.wait())
        await analyst.pilot.pause()
        await page.dismiss()
        assert page.work.done() and outcomes == []


async def test_escape_gives_up_a_slow_query_and_a_slow_screen(launch, town, monkeypatch):
    gate = threading.Event()

    def held(work):
        return lambda *args, **flags: gate.wait(10) and work(*args, **flags)

    async with launch(town.path) as analyst:
        browser = analyst.app.browser
        monkeypatch.setattr(browse, "list_plans", held(browse.list_plans))
        monkeypatch.setattr(compare, "compare_plans", held(compare.compare_plans))
        await analyst.burst("slash", *"min D", "enter", "escape", "c", "escape")
        gate.set()
        await analyst.settle()
        assert analyst.app.screen is browser
        assert browser.bar.value == browser.table.listing.text == "" and browser.is_idle


async def test_a_key_clears_a_problem_that_has_been_read(launch, town, monkeypatch):
    async with launch(town.path) as analyst:
        notify(analyst.app, "No votes.", problem=True)
        for reading_time, left in (600, 1), (0, 0):
            monkeypatch.setattr(keyboard, "_READING_TIME", reading_time)
            await analyst.press("down")
            assert len(analyst.app._notifications) == left


@pytest.mark.slow
@pytest.mark.parametrize("typed_ahead", [2, 6])
async def test_a_query_is_typed_on_while_a_region_loads(launch, town, monkeypatch, typed_ahead):
    gate, list_plans, keys = threading.Event(), browse.list_plans, [*"max D", "enter"]

    async with launch(town.path) as analyst:
        browser = analyst.app.browser
        other = browse.list_scopes(browser.scope)[1]
        monkeypatch.setattr(
            browse, "list_plans", lambda *args, **more: gate.wait(10) and list_plans(*args, **more)
        )
        browser.switch(other)
        await analyst.pilot.press("slash", *keys[:typed_ahead])
        gate.set()
        await analyst.settle()
        await analyst.burst(*keys[typed_ahead:])
        assert (browser.scope.region, browser.table.listing.text) == (other.region, "max D")
