"""What is said of a job whose process ends without a word."""

import os
import signal
import time

import pytest

from mcpen.services.background import BackgroundJob, JobProgress
from tests.support.test_child_process import wait_until


def fail(first, send):
    print("x" * 100_000, "\nA library gave up.", flush=True)
    os._exit(3)


def hang(first, send):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    send(JobProgress(stage="Stuck"))
    time.sleep(60)


@pytest.mark.slow
def test_a_death_is_told_with_its_status_and_last_words():
    job = BackgroundJob("solve", JobProgress(), fail)
    wait_until(lambda: job.poll().has_ended)
    error = job.progress.error
    assert "exit status 3" in error and error.endswith("gave up.") and "memory" not in error


@pytest.mark.slow
def test_a_job_that_does_not_stop_is_killed(monkeypatch):
    monkeypatch.setattr("mcpen.support.child_process._PATIENCE_SECONDS", 0.05)
    job = BackgroundJob("solve", JobProgress(), hang)
    wait_until(lambda: job.poll().stage == "Stuck")
    job.close()
    assert "did not stop, and was killed" in job.poll().error
