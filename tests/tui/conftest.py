import asyncio
from contextlib import asynccontextmanager

import pytest
from textual.events import Key

from mcpen.tui.app import McpenApp


class Analyst:
    """A user who types keys, waits for the work that they start, and reads the screen."""

    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    async def settle(self):
        quiet = 0
        while quiet < 2:
            await self.pilot.pause(0.01)
            quiet = 0 if any(not worker.is_finished for worker in self.app.workers) else quiet + 1

    async def wait_for_run(self):
        """Wait until the run in the background has ended, and the table shows that."""
        await self.until(lambda: not self.app.background)
        await self.settle()

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                await self.pilot.pause(0.02)

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    async def burst(self, *keys):
        """Send keys all at once, as over a slow link."""
        for key in keys:
            self.app.post_message(Key(key, key if len(key) == 1 else None))
        await self.settle()

    async def enter(self, text):
        """Replace the text of the focused field, and confirm it."""
        self.app.focused.value = text
        await self.press("enter")

    async def ask(self, text):
        await self.press("slash")
        await self.enter(text)

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def plan(self):
        return self.app.browser.table.plan


@pytest.fixture
def launch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))

    @asynccontextmanager
    async def start(path, size=(80, 24), region=None, solve=False):
        app = McpenApp(path, region=region, solve=solve)
        async with app.run_test(size=size) as pilot:
            analyst = Analyst(app, pilot)
            await analyst.settle()
            yield analyst

    return start
