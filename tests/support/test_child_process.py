import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from mcpen.support.child_process import ChildProcess

ROOT = Path(__file__).parents[2]


def count(last, send):
    print("This must not get among the messages.", flush=True)
    for number in range(last):
        send([number] * 50_000)


def tidy_up_when_stopped(path, send):
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        send("ready")
        time.sleep(60)
    except KeyboardInterrupt:
        send("nobody may be listening")
        Path(path).write_text("tidied")


def wait_until(condition):
    deadline = time.monotonic() + 50
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_messages_come_whole_and_in_order(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit")  # The user's files are not imported.
    monkeypatch.chdir(tmp_path)
    child = ChildProcess(partial(count, 3))
    wait_until(lambda: child.has_ended)
    assert child.receive() == [[number] * 50_000 for number in range(3)]
    assert child.receive() == []


def test_closing_waits_for_the_child_to_tidy_up(tmp_path):
    child = ChildProcess(partial(tidy_up_when_stopped, tmp_path / "done"))
    wait_until(child.receive)
    child.close()
    assert (tmp_path / "done").exists() and child.receive() == ["nobody may be listening"]


def test_the_child_stops_when_its_parent_is_killed(tmp_path):
    script = (
        f"from {__name__} import *; import os\n"
        f"child = ChildProcess(partial(tidy_up_when_stopped, {str(tmp_path / 'done')!r}))\n"
        "wait_until(child.receive); os.kill(os.getpid(), signal.SIGKILL)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == -signal.SIGKILL
    wait_until((tmp_path / "done").exists)
