"""The same seed gives the archives that it gave in the release."""

import json
from pathlib import Path

import pytest

from tests.release.seeded_runs import RUNS, archives_of

RECORDED = json.loads(Path(__file__).with_name("seeded_runs.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RUNS)
def test_a_seed_gives_the_archives_of_the_release(name, tmp_path):
    assert archives_of(name, tmp_path) == RECORDED[name]
