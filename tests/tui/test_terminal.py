"""The installed program, in a real pseudo-terminal."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pexpect
import pyte
import pytest

PROGRAM = str(Path(sys.executable).with_name("mcpen"))


class Terminal:
    def __init__(self, folder, **environment):
        variables = os.environ | {"XDG_STATE_HOME": str(folder), "COLORTERM": ""} | environment
        self.child = pexpect.spawn(PROGRAM, cwd=folder, env=variables, dimensions=(24, 80))
        self.screen, self.output = pyte.Screen(80, 24), b""
        self.stream = pyte.ByteStream(self.screen)

    def type(self, keys, until):
        self.child.send(keys)
        deadline = time.monotonic() + 30
        while until not in "\n".join(self.screen.display):
            assert time.monotonic() < deadline, "\n".join(self.screen.display)
            with suppress(pexpect.TIMEOUT):
                chunk = self.child.read_nonblocking(1 << 16, 0.1)
                self.output += chunk
                self.stream.feed(chunk)


@pytest.mark.parametrize(
    "environment", [{"TERM": "xterm-256color"}, {"TERM": "screen", "NO_COLOR": "1"}]
)
def test_from_launch_through_query_compare_and_pick_to_a_file(town, mcpen, environment):
    terminal = Terminal(town.path.parent, **environment)
    try:
        terminal.type("", until="5 districts")
        terminal.type("/", until="Complete")
        terminal.type("min D given MAL*\r", until="answer")
        terminal.type("c", until="people move")
        terminal.type("p", until="Why this plan?")
        terminal.type("tidy\r", until="Saved as tidy")
        terminal.type("e", until="Save as")
        terminal.type("out.csv\r", until="Wrote")
        terminal.type("q", until="★ tidy")
        terminal.type("y", until="clipboard")
        terminal.child.send("q")
        terminal.child.expect(pexpect.EOF)
    finally:
        terminal.child.close(force=True)
    assert terminal.child.exitstatus == 0 and b"\x1b]52;c;" in terminal.output
    assert (
        Path("out.csv").read_text("utf-8-sig")
        == mcpen("export", "min D given MAL*", "-o", "-").stdout
    )
    assert mcpen("export", "tidy", "-o", "-").stdout == Path("out.csv").read_text("utf-8-sig")


def test_sigterm_gives_the_terminal_back(tmp_path):
    terminal = Terminal(tmp_path, TERM="xterm")
    try:
        terminal.type("", until="no plans")
        terminal.child.kill(signal.SIGTERM)
        terminal.child.expect(pexpect.EOF)
    finally:
        terminal.child.close(force=True)
    assert terminal.child.exitstatus == 143 and b"\x1b[?1049l" in terminal.child.before


def test_with_no_terminal_it_prints_a_hint(tmp_path):
    result = subprocess.run([PROGRAM], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert result.returncode == 2 and "needs a terminal" in result.stderr
