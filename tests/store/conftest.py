import shutil
from pathlib import Path

import pytest

from mcpen.store.database import Database


@pytest.fixture
def old_file(tmp_path):
    """A file of format 1 with three runs: on one region, finished, and interrupted."""
    return shutil.copyfile(Path(__file__).parent / "version-1-full.db", tmp_path / "mcpen.db")


@pytest.fixture
def hamlet(old_file):
    with Database(old_file) as database:
        yield database
