"""What a database can hold that must not reach the terminal: control characters, and tracebacks."""

import asyncio
import shutil
from pathlib import Path

import pytest
from textual.widgets import Input

from mcpen.store.database import Database
from mcpen.tui.screens.pick import PickDialog
from tests.processes import ask

RELEASED = Path(__file__).parents[1] / "store" / "version-1-full.db"


@pytest.fixture
def path(tmp_path):
    Database(shutil.copyfile(RELEASED, tmp_path / "mcpen.db")).close()
    return tmp_path / "mcpen.db"


async def test_escapes_in_names_reach_neither_completion_nor_the_pick_dialog(launch, path):
    ask(path, "UPDATE picks SET name = 'zz' || char(27) || '[2J' || plan_id, note = char(155)")
    ask(path, "UPDATE units SET name = 'a' || char(27), unit_id = 'zz' || char(27) || unit_id")
    picks = ask(path, "SELECT * FROM v_picks")
    async with launch(path) as analyst:
        for typed in ("closest to zz", "min D where together(zz"):
            await analyst.press("slash")
            analyst.app.focused.value = typed
            await analyst.press("end")
            assert "\x1b" not in analyst.text
            await analyst.press("tab")
            assert "\x1b" in analyst.app.focused.value and "\x1b" not in analyst.text
            await analyst.press("escape")
        database = analyst.app.browser.database
        await analyst.app.push_screen(PickDialog(database, database.plan(picks[0][0])))
        await analyst.settle()
        assert [field.value[:6] for field in analyst.app.screen.query(Input)] == [
            r"zz\x1b",
            r"\x9b",
        ]
        await analyst.press("enter")
        assert not isinstance(analyst.app.screen, PickDialog)
    assert ask(path, "SELECT * FROM v_picks") == picks


async def test_damage_ends_the_ui_with_a_message(launch, path, capsys):
    async with launch(path) as analyst:
        ask(path, "UPDATE picks SET note = x'00'")
        await analyst.app.run_action("picks")
        async with asyncio.timeout(60):  # The pilot would wait for the screen that has failed.
            while not analyst.app.return_code:
                await asyncio.sleep(0.02)
    assert analyst.app.return_code == 2 and "picks.note" in capsys.readouterr().err
