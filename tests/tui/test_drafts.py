"""Unsaved moves outlive the program, however it ends."""

import json
import signal

import pexpect
import pytest

from mcpen.services.drafts import find_drafts
from tests.tui.test_terminal import Terminal


async def make_two_moves(analyst):
    await analyst.ask("max T")
    await analyst.press("d", "b", "enter", "enter", "b", "d", "enter", "enter")
    return analyst.app.screen.editor.state


async def test_moves_come_back_with_their_undo_until_they_are_saved(launch, town):
    async with launch(town.path) as analyst:
        state = await make_two_moves(analyst)
    async with launch(town.path) as analyst:
        assert "You left 2 moves" in analyst.text
        await analyst.press("escape")
        await analyst.ask("max T")
        await analyst.press("d", "enter")
        assert analyst.app.screen.editor.state == state
        await analyst.press("u")
        assert [len(draft.moves) for draft in find_drafts(town)] == [1]
        await analyst.press("r", "s")
        assert analyst.plan.fingerprint == state.plan.fingerprint and not find_drafts(town)


@pytest.mark.slow
async def test_a_damaged_draft_does_no_harm_and_an_unwanted_one_goes(launch, town):
    async with launch(town.path) as analyst:
        await make_two_moves(analyst)
    (draft,) = find_drafts(town)
    content = json.loads(draft.path.read_text())
    draft.path.with_name("cut.json").write_text('{"plan": [')
    draft.path.with_name("other.json").write_text(json.dumps(content | {"plan": [1, 1, "gone"]}))
    content["moves"][1][0] = "nowhere"
    draft.path.write_text(json.dumps(content))
    async with launch(town.path) as analyst:
        await analyst.press("enter")
        assert "Only 1 of 2 moves came back" in analyst.text
        await analyst.press("escape", "y")
        assert [left.path for left in find_drafts(town)] == [draft.path]
        await analyst.ask("max T")
        await analyst.press("d", "d", "enter")
        assert not find_drafts(town) and not analyst.app.screen.editor.moved_units


async def test_the_editor_says_so_if_it_cannot_keep_a_draft(launch, town, tmp_path):
    (tmp_path / "state").write_text("a file, where the folder should be")
    async with launch(town.path, (160, 48)) as analyst:
        await analyst.press("end", "d", "b", "enter", "enter")
        assert "No draft can be kept" in analyst.text and analyst.app.screen.editor.moved_units


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGKILL])
def test_the_real_program_is_killed_and_offers_the_move_again(town, ending):
    first = Terminal(town.path.parent, TERM="xterm")
    try:
        first.type("", until="5 districts")
        first.type("/", until="Complete")
        first.type("max T\r", until="answer")
        first.type("d", until="0 units moved")
        first.type("b", until="Best moves for")
        first.type("\r", until="From")
        first.type("\r", until="1 unit moved")
        first.child.kill(ending)
        first.child.expect(pexpect.EOF)
    finally:
        first.child.close(force=True)
    second = Terminal(town.path.parent, TERM="xterm")
    try:
        second.type("", until="You left 1 move")
        second.type("\r", until="1 unit moved")
    finally:
        second.child.close(force=True)
